from pathlib import Path

import numpy as np
import pytest

import hcp
from hcp.model.running.interpreted import Interpreter
from hcp.policy import inputs, scoring
from hcp.policy.architecture import Shape
from hcp.policy.file import Policy
from hcp.policy.network import make_scorer
from hcp.problems import load_model
from hcp.search.guides import Guide
from hcp.search.options import Options
from hcp.search.solver import run
from hcp.training.env import DiveEnv

BATTERY = Path(__file__).with_name("battery.py")
CASES = [("tsptw", {"width": 400}), ("portfolio", {}), ("portfolio-discrete", {})]


def data_of(model, size, seed, settings=None):
    return model.build(model.generate(size, seed, settings))


def offered(observation, episode=0):
    return np.flatnonzero(observation["action_mask"][episode]).tolist()


@pytest.mark.parametrize(("problem", "settings"), CASES)
def test_the_search_meets_the_same_actions_and_rewards(problem, settings, monkeypatch):
    """Gecode dives at random under a guide that notes each choice; the environment follows it."""
    model, rng, choices = load_model(problem), np.random.default_rng(0), []

    def note_and_choose(words, actions):
        scores = rng.random(len(actions))
        choices.append((actions.tolist(), actions[scores.argmax()], words))
        return scores

    monkeypatch.setattr(scoring, "reencoding_callback", lambda policy, kernel: note_and_choose)
    shape = inputs.design(model, data_of(model, 5, 0), Shape(reencode=True, encoder="set"))
    weights = {name: value.numpy() for name, value in make_scorer(shape).state_dict().items()}
    guide, sign = Guide("spy", Policy(model.family, shape, weights)), -1 if model.minimise else 1
    solved = 0
    for seed in range(200, 260):
        instance = model.generate(9, seed, settings)
        result = run(model, instance, Options(search="greedy", pruning="basic"), guide=guide)
        env = DiveEnv(model, [model.build(instance)])
        (observation, info), total = env.reset(), 0.0
        while actions := offered(observation):
            action = actions[0]
            if len(actions) > 1:
                expected, action, words = choices.pop(0)
                assert actions == expected
                assert sign * total == pytest.approx(env.kernels[0].total(words))
            observation, rewards, _, _, info = env.step(np.array([action]))
            total += rewards[0]
        assert not choices
        assert info["feasible"][0] == (result.objective is not None)
        if result.objective is not None:
            solved += 1
            assert sign * total == pytest.approx(result.objective)
    assert solved >= 10


@pytest.mark.parametrize(("problem", "settings"), [*CASES, (BATTERY, {})])
def test_episodes_of_mixed_sizes_follow_the_model_in_plain_python(problem, settings):
    model, rng = load_model(problem), np.random.default_rng(1)
    data = [data_of(model, size, 300 + size, settings) for size in (3, 70, 8)]
    env = DiveEnv(model, data, dives=2)
    plain = [Interpreter(model, each) for each in data for _ in range(2)]
    states, sign = [each.initial() for each in plain], -1 if model.minimise else 1
    observation, info = env.reset(seed=0)
    while (running := np.flatnonzero(info["offered"])).size:
        assert observation in env.observation_space
        assert not observation["features"][observation["action_mask"] == 0].any()
        actions, expected = np.zeros(env.num_envs, int), np.zeros(env.num_envs)
        for episode in running:
            actions[episode] = rng.choice(offered(observation, episode))
            assert plain[episode].is_valid(states[episode], actions[episode])
            states[episode], expected[episode] = plain[episode].step(
                states[episode], actions[episode]
            )
        observation, rewards, ended, _, info = env.step(actions)
        assert rewards == pytest.approx(sign * expected)
        assert (ended == ~observation["action_mask"].any(axis=1)).all()
    assert info["feasible"].tolist() == [
        s.stage == n for s, n in zip(states, env.stages, strict=True)
    ]


@pytest.mark.parametrize("action", [2, -1, 4])
def test_a_masked_action_is_refused_and_changes_nothing(action):
    model = load_model(BATTERY)
    env = DiveEnv(model, [data_of(model, 2, 0)], dives=2)
    env.reset()
    with pytest.raises(ValueError, match="not on offer in episode 1"):
        env.step(np.array([1, action]))
    assert env.step(np.array([0, 0]))[4]["offered"].tolist() == [2, 2]


def test_a_feature_that_is_not_finite_is_the_models_error(tmp_path):
    hook = (
        "\nFEATURES = ('odd',)\ndef features(data, state, offered, out):\n    out[0, 0] = np.nan\n"
    )
    (tmp_path / "odd.py").write_text(BATTERY.read_text() + hook)
    model = load_model(tmp_path / "odd.py")
    with pytest.raises(hcp.ModelError, match="not a finite number"):
        DiveEnv(model, [data_of(model, 2, 0)]).reset()
