from pathlib import Path

import numpy as np
import pytest

from hcp.policy import inputs
from hcp.policy.architecture import Shape
from hcp.problems import load_model
from hcp.training.env import DiveEnv

TARDINESS = Path(__file__).parents[2] / "examples" / "tardiness.py"


def features_along_a_dive(model, data, relabel=None):
    """Always takes the lowest action, by its label before `relabel`."""
    env, seen = DiveEnv(model, [data]), []
    observation, info = env.reset()
    labels = np.arange(env.single_action_space.n) if relabel is None else np.argsort(relabel)
    while info["offered"][0]:
        seen.append(observation["features"][0, labels])
        action = labels[observation["action_mask"][0, labels].argmax()]
        observation, _, _, _, info = env.step(np.array([action]))
    return np.array(seen)


def test_default_features_depend_on_neither_units_nor_the_order_of_items():
    model, order = load_model(TARDINESS), np.random.default_rng(0).permutation(9)
    data = model.generate(9, 400)
    other = type(data)(60 * data.duration[order], 60 * data.due[order], 7 * data.weight[order])
    features = features_along_a_dive(model, data)
    assert features.shape[2] == len(inputs.design(model, data).features)
    assert features[0].std(axis=0).astype(bool).sum() >= 8
    np.testing.assert_allclose(features_along_a_dive(model, other, order), features, atol=1e-5)


def test_tsptw_features_depend_on_neither_the_unit_nor_the_clock():
    model = load_model("tsptw")
    data = model.build(model.generate(40, 400, {"width": 500}))
    lengths = {name: 1000 * getattr(data, name) for name in ("cost", "travel", "reach", "farthest")}
    times = {name: 1000 * getattr(data, name) + 10**12 for name in ("open", "close")}
    other = features_along_a_dive(model, data._replace(**lengths, **times))
    np.testing.assert_allclose(other, features_along_a_dive(model, data), atol=1e-4)


ZEROS, NO_DEADLINES = np.zeros(15, np.int64), np.full(15, 2**61)
NO_LEGS = {name: np.zeros((15, 15), np.int64) for name in ("cost", "travel", "reach")}


@pytest.mark.parametrize(
    ("problem", "changes"),
    [
        ("tsptw", {"close": NO_DEADLINES}),
        ("tsptw", NO_LEGS | {"open": ZEROS, "close": ZEROS}),
        ("portfolio", {"price": ZEROS, "budget": 0}),
        ("portfolio", dict.fromkeys(("mean", "variance", "skewness", "kurtosis"), ZEROS)),
        ("portfolio", {"skewness": ZEROS - 10**15, "weights": np.array([-1.0, -5, 5, 0])}),
    ],
)
def test_features_stay_finite_on_degenerate_instances(problem, changes):
    model = load_model(problem)
    data = model.build(model.generate(15, 400))._replace(**changes)
    features = features_along_a_dive(model, data)
    assert features.any() and np.abs(features).max() <= 4
    shape = Shape(reencode=True, encoder="graph" if problem == "tsptw" else "set")
    env = DiveEnv(model, [data], inputs.design(model, data, shape), estimates=True)
    assert np.isfinite(env.reset()[1]["estimate"]).all()
    assert np.isfinite(env.item_tables["items"]).all()
