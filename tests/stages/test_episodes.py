"""What a learner is paid for solutions of varying length, under every sense."""

import numpy as np
import pytest
import torch

from hcp.problems import load_model
from hcp.training.env import DiveEnv
from hcp.training.rllib.dives import run_dives
from hcp.training.rllib.experience import shape_rewards
from hcp.training.settings import Settings
from tests.stages.walks import BESTS, TOTALS, random_walk

DIVES = 12


def environment(path, sense, seeds, **options):
    model = load_model(path)
    data = [model.load(random_walk(sense, seed)[0]) for seed in seeds]
    return DiveEnv(model, data, dives=DIVES, **options)


@pytest.mark.parametrize("sense", TOTALS)
def test_rewards_add_up_to_the_objective(walk_files, sense):
    seeds, rng = range(3, 20), np.random.default_rng(0)
    env = environment(walk_files[sense], sense, seeds)
    (observation, info), totals = env.reset(), np.zeros(env.num_envs)
    walks = [() for _ in totals]
    while (running := info["offered"] > 0).any():
        mask = observation["action_mask"]
        actions = (mask * (1 + rng.random(mask.shape))).argmax(axis=1)
        walks = [(*w, a) if on else w for w, a, on in zip(walks, actions, running, strict=True)]
        observation, rewards, _, _, info = env.step(actions)
        totals += rewards
    sign = -1 if BESTS[sense] is min else 1
    for episode, walk in enumerate(walks):
        objective = random_walk(sense, seeds[episode // DIVES])[1].get(walk)
        assert info["feasible"][episode] == (objective is not None)
        assert objective is None or sign * totals[episode] == objective
    assert len({len(walks[episode]) for episode in np.flatnonzero(info["feasible"])}) > 2


def test_a_first_state_that_is_final_is_a_solution_unless_it_is_a_dead_end(walk_files):
    _, info = environment(walk_files["min"], "min", [20, 21]).reset()
    assert not info["offered"].any()
    assert info["feasible"].tolist() == [True] * DIVES + [False] * DIVES


def test_an_estimate_of_the_largest_reward_becomes_the_rise_of_the_peak(walk_files):
    env = environment(walk_files["minimax"], "minimax", range(3, 20), estimates=True)
    _, info = env.reset()
    for kernel, estimate in zip(env.kernels, info["estimate"][::DIVES], strict=True):
        assert -estimate == max(kernel.data.opening[0], kernel.data.closing[-1])


@pytest.mark.parametrize("reward", ["relative", "bonus", "final"])
@pytest.mark.parametrize("sense", ["min", "minimax"])
def test_pay_ranks_by_objective_whatever_the_length_and_dead_ends_last(walk_files, sense, reward):
    rng = np.random.default_rng(0)

    def choose(batch):
        choices = rng.integers(batch["counts"].numpy())
        return torch.as_tensor(choices), torch.zeros(len(choices))

    dives = run_dives(environment(walk_files[sense], sense, range(3, 20)), None, choose)
    settings = Settings(algorithm="ppo", reward=reward, dives=DIVES, discount=1)
    paid = shape_rewards(dives, settings, np.full(17, 50.0)).sum(axis=1).reshape(-1, DIVES)
    earned, solved = dives.rewards.sum(axis=1).reshape(-1, DIVES), dives.feasible.reshape(-1, DIVES)
    assert dives.skipped > 0 and not solved.all()
    for pay, total, is_solved in zip(paid, earned, solved, strict=True):
        assert pay[is_solved].min(initial=np.inf) > pay[~is_solved].max(initial=-np.inf)
        gaps = [np.subtract.outer(each[is_solved], each[is_solved]) for each in (pay, total)]
        assert (np.sign(gaps[0].round(9)) == np.sign(gaps[1])).all()
