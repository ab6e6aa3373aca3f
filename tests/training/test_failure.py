"""Failure is never rewarded, never saved in silence, and never anonymous."""

import json
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import hcp
from hcp.problems import load_model
from hcp.training.env import DiveEnv
from hcp.training.rllib.dead_ends import worst_steps
from hcp.training.rllib.dives import Dives
from hcp.training.rllib.experience import discounted_sums, shape_rewards, to_experience
from hcp.training.settings import Settings
from hcp.training.validation import DIVE, Validation
from tests.thoroughness import only_if_thorough

SHOPPING = Path(__file__).with_name("shopping.py")
SMALL = {"batch_steps": 400, "minibatch": 100, "validation_instances": 8, "validations": 3}
DAY = {"cost": [4, 9, 2], "wanted": 1, "shelves": [0, 0, 0, 0], "choices": 2}


def train(out, algorithm="ppo", **changes):
    parameters = SMALL | {"size": 6, "steps": 100, "workers": 0, "quiet": True} | changes
    return hcp.train(SHOPPING, algorithm, out, **parameters)


def dives_of(rewards, lengths, feasible, decided, stages):
    stepped = np.arange(rewards.shape[1]) < lengths[:, None]
    stage, episode = np.nonzero((decided & stepped).T)
    each = np.zeros(len(stage), int)
    seen = {"counts": each + 1, "features": each[:, None], "actions": each, "item": each}
    rewards = rewards * stepped
    steps = (rewards, np.zeros(rewards.shape), stepped, feasible, lengths / stages)
    return Dives(*steps, seen, episode, stage, each, each)


def random_dives(rng, instances, each):
    count = instances * each
    stages = np.repeat(rng.choice([3, 30], instances), each)
    feasible = rng.random(count) < 0.5
    lengths = np.where(feasible, stages, rng.integers(1, stages))
    low, high = rng.choice([(-9, 0), (0, 9), (-9, 9), (0, 0), (-1e6, -9e5)])
    decided = rng.random((count, 30)) < 0.7
    decided[:, 0] = True
    return dives_of(rng.uniform(low, high, (count, 30)), lengths, feasible, decided, stages)


def returns_of(dives, settings, bonuses):
    """[episodes, stages]: what the learners see at each decision, and NaN elsewhere."""
    columns = to_experience(dives, shape_rewards(dives, settings, bonuses)).columns
    order = np.argsort(dives.episode, kind="stable")
    returns = np.full(dives.rewards.shape, np.nan)
    returns[dives.episode[order], dives.stage[order]] = discounted_sums(
        columns["rewards"].astype(float), columns["remaining"], settings.discount
    )
    return returns


@pytest.mark.parametrize("reward", ["relative", "bonus", "final"])
@pytest.mark.parametrize("discount", [1, 0.9, 0.3])
def test_from_any_decision_a_solution_returns_more_than_a_dead_end(reward, discount):
    compared = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        each, penalty = int(rng.choice([1, 2, 8])), float(rng.choice([0, 10]))
        settings = Settings(
            algorithm="ppo", reward=reward, discount=discount, dives=each, dead_end_penalty=penalty
        )
        dives = random_dives(rng, 6, each)
        returns = returns_of(dives, settings, np.full(6, rng.choice([1, 300])))
        for stage in range(30):
            # Bonuses are paid by the step, so only instances of one size compare.
            is_long = dives.stepped.sum(axis=1) > 3 * dives.reached + 0.5
            for size in (is_long, ~is_long):
                seen = size & ~np.isnan(returns[:, stage])
                solved, dead = (returns[seen & (dives.feasible == f), stage] for f in (True, False))
                assert solved.min(initial=np.inf) > dead.max(initial=-np.inf)
                compared += len(solved) * len(dead)
    assert compared > 1000


@pytest.mark.parametrize("reward", ["relative", "bonus", "final"])
def test_where_no_dive_finishes_giving_up_early_does_not_pay(reward):
    lengths, costs = np.array([2, 20, 39]), np.full((3, 40), -7.0)
    dives = dives_of(costs, lengths, np.zeros(3, bool), np.ones((3, 40), bool), 40)
    settings = Settings(algorithm="ppo", reward=reward, dives=1)
    early, middle, late = returns_of(dives, settings, np.ones(3))[:, 0]
    assert early < middle < late


@pytest.mark.parametrize("reward", ["relative", "bonus", "final"])
def test_a_batch_that_buys_nothing_is_paid_less_than_one_that_buys_all(reward):
    model = load_model(SHOPPING)
    data = model.generate(30, 0)._replace(wanted=30)
    worst = worst_steps(DiveEnv(model, [data]), np.random.default_rng(0))
    settings, decided = Settings(algorithm="dqn", reward=reward, dives=1), np.ones((1, 30), bool)
    idle = dives_of(np.zeros((1, 30)), np.array([29]), np.array([False]), decided, 30)
    lavish = dives_of(-1.0 * data.cost[None], np.array([30]), np.array([True]), decided, 30)
    dead, solved = (shape_rewards(d, settings, np.ones(1), worst).sum() for d in (idle, lavish))
    assert dead < solved


def test_the_papers_bonus_is_paid_as_it_stands():
    costs, lengths = np.array([[-3.0, -5, -2], [-1, -4, 0]]), np.array([3, 2])
    dives = dives_of(costs, lengths, lengths == 3, np.ones((2, 3), bool), 3)
    paid = shape_rewards(dives, Settings(algorithm="dqn", reward="bonus", dives=2), np.array([16]))
    assert paid.tolist() == [[13, 11, 14], [15, 12, 0]]


def test_the_worst_solution_scores_better_than_a_dead_end(monkeypatch):
    answers = iter([[0], [50], [None]])  # the reference, a poor solution, and none
    monkeypatch.setattr(Validation, "_objectives", lambda *_: next(answers))
    validation = Validation(load_model(SHOPPING), [None], 1)
    assert validation.judge_guide(None, DIVE).score < validation.judge_guide(None, DIVE).score


@pytest.mark.parametrize(
    ("algorithm", "changes"),
    [
        ("ppo", {"reward": "final", "discount": 0.9}),
        pytest.param(
            "dqn",
            {"reward": "bonus", "n_step": 2, "reward_scale": 0.01, "replay_ratio": 8},
            marks=only_if_thorough,
        ),
    ],
)
def test_a_minimising_policy_learns_to_finish(ray_cluster, tmp_path, capsys, algorithm, changes):
    train(tmp_path, algorithm, steps=6000, **changes)
    assert pq.read_table(tmp_path / "curve.parquet")["validation_feasible"][-1].as_py() == 1
    assert "warning" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"wanted": 0, "choices": 1}, "never decided anything"),
        ({"wanted": 4}, "never reached a solution in training or in validation"),
    ],
)
def test_a_worthless_policy_is_saved_with_a_warning(
    ray_cluster, tmp_path, capsys, changes, warning
):
    assert train(tmp_path, instances=[DAY | changes]).exists()
    (line,) = [line for line in capsys.readouterr().err.splitlines() if "warning" in line]
    assert warning in line


def days_with(folder, bad, fault):
    folder.mkdir()
    for day in range(5):
        (folder / f"day{day}.json").write_text(json.dumps(DAY | (fault if day == bad else {})))
    return folder


@pytest.mark.parametrize("bad", [1, 2], ids=["trained on", "held out"])
@pytest.mark.parametrize(
    "fault",
    [{"cost": "dear"}, {"wanted": -1}, {"choices": -2}, {"shelves": [0]}, {"shelves": [0, 0]}],
    ids=["read", "build", "actions", "first step", "later step"],
)
def test_a_bad_file_is_named_once(ray_cluster, tmp_path, bad, fault):
    with pytest.raises(hcp.InputError) as refusal:
        train(tmp_path / "out", instances=days_with(tmp_path / "days", bad, fault), steps=2000)
    assert str(refusal.value).count(".json") == str(refusal.value).count(f"day{bad}.json") == 1


def test_a_bad_instance_in_a_list_is_named_by_its_place(tmp_path):
    with pytest.raises(hcp.InputError, match=r"instances\[2\]: wanted cannot be negative"):
        train(tmp_path, instances=[DAY, DAY, DAY | {"wanted": -1}, DAY])
