import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import torch

import hcp
from hcp.model.running.kernel import Kernel
from hcp.policy import inputs
from hcp.policy.architecture import Shape
from hcp.policy.file import Policy
from hcp.policy.network import as_tensors, make_scorer
from hcp.problems import load_model
from hcp.search import policy_guide
from hcp.search.guides import Guide
from hcp.search.options import Options
from hcp.search.policy_guide import PolicyGuide, kernel_features, load_policy
from hcp.search.solver import run
from hcp.training.env import DiveEnv
from hcp.training.rllib.dives import run_dives

TARDINESS = Path(__file__).parents[2] / "examples" / "tardiness.py"
PAPER = Shape(reencode=True, encoder="graph", embedding=8, encoder_layers=1)


def instance_of(model, size, seed=400):
    return model.generate(size, seed, {"width": 500} if model.name == "tsptw" else None)


def untrained(model, shape=None):
    torch.manual_seed(0)
    architecture = inputs.design(model, model.build(instance_of(model, 6)), shape)
    weights = make_scorer(architecture).state_dict()
    return Policy(model.family, architecture, {name: w.numpy() for name, w in weights.items()})


def path_of(result):
    return result.nodes, result.solution, [objective for _, objective in result.trace]


@pytest.mark.parametrize(
    ("problem", "made_from"),
    [
        ("tsptw", "ppo"),
        ("portfolio", "dqn"),
        ("tsptw", Shape(encoder="graph", neighbours=2, hidden=40, layers=3)),
        ("portfolio", Shape(encoder="set", hidden=5, layers=1)),
        ("tsptw", PAPER),
        (TARDINESS, Shape()),
    ],
)
def test_a_search_scores_actions_as_training_does(problem, made_from):
    model = load_model(problem)
    policy = (load_policy if isinstance(made_from, str) else untrained)(model, made_from)
    data, scorer = (
        model.build(instance_of(model, 30)),
        make_scorer(policy.architecture, policy.weights),
    )

    def take_first(batch):
        return torch.zeros(1, dtype=torch.long), torch.zeros(1)

    decisions = run_dives(DiveEnv(model, [data], policy.architecture), scorer, take_first).decisions
    kernel = Kernel(model, data, features=kernel_features(model, policy))
    states, children = [], [kernel.initial()]
    while len(children) and kernel.plain(state := children[0]).stage < kernel.stages:
        children = kernel.expand(state)[1]
        states += [state] * (len(children) > 1)
    native, _ = PolicyGuide(policy, kernel, Options()).native.score_states(np.array(states))
    assert len(states) >= 3
    expected = scorer(as_tensors(decisions)).detach().numpy()
    np.testing.assert_allclose(np.concatenate(native), expected, rtol=1e-4, atol=2e-5)


@pytest.mark.parametrize("search", ["bab", "ilds", "rbs", "beam"])
@pytest.mark.parametrize(
    ("problem", "pruning"), [("tsptw", "basic"), ("portfolio", "dominance"), (TARDINESS, "basic")]
)
def test_the_cache_never_changes_the_path(problem, pruning, search, monkeypatch):
    model = load_model(problem)
    guide, instance = Guide("test", untrained(model)), instance_of(model, 14)
    options = Options(search=search, pruning=pruning, node_limit=3000, luby_scale=2)
    cached = run(model, instance, options, guide=guide)
    uncached = run(model, instance, options.model_copy(update={"cache": False}), guide=guide)
    monkeypatch.setattr(policy_guide, "CACHE_BYTES", 2000)
    overflowing = run(model, instance, options, guide=guide)
    assert path_of(cached) == path_of(uncached) == path_of(overflowing)
    assert cached.cache_lookups > 0 == uncached.cache_lookups
    if search in ("ilds", "rbs"):
        assert cached.cache_hits > overflowing.cache_hits


class Shelf:
    """Keeps what one run leaves for the next, read-only as Ray's object store does."""

    encoded = predicted = None

    def encoding(self, compute):
        if self.encoded:
            return self.encoded, 100.0
        self.encoded = self._frozen(compute())
        return self.encoded, 0.0

    def predictions(self):
        return self.predicted

    def keep_predictions(self, export):
        self.predicted = self._frozen(export())

    def _frozen(self, arrays):
        for array in arrays.values():
            array.setflags(write=False)
        return arrays


def test_later_runs_reuse_the_encoding_and_predictions_and_are_charged():
    model, shelf = load_model("portfolio"), Shelf()
    guide = Guide("test", untrained(model, Shape(encoder="set")))
    options = Options(search="bab", pruning="basic", node_limit=500)
    first, second, third = (
        run(model, instance_of(model, 14), options, guide=guide, reuse=shelf) for _ in range(3)
    )
    assert path_of(first) == path_of(second)
    assert first.cache_hits < second.cache_hits == third.cache_hits == second.cache_lookups
    assert first.seconds < 100 < second.seconds


def test_the_cache_keeps_within_its_bytes(monkeypatch):
    monkeypatch.setattr(policy_guide, "CACHE_BYTES", 50_000)
    model, shelf = load_model("portfolio"), Shelf()
    options = Options(search="bab", pruning="basic", node_limit=20_000)
    result = run(
        model, instance_of(model, 30), options, guide=Guide("test", untrained(model)), reuse=shelf
    )
    assert result.cache_lookups > 5000
    assert 0 < sum(array.nbytes for array in shelf.predicted.values()) <= 50_000


def test_a_policy_that_does_not_fit_is_refused(tmp_path):
    model, path = load_model("tsptw"), tmp_path / "policy.safetensors"
    policy = untrained(model)
    stale = policy.architecture.model_copy(update={"features": ("leg",)})
    for changed, cause in [
        (replace(policy, problem="portfolio"), "trained for portfolio, not tsptw"),
        (replace(policy, architecture=stale), "reads other features"),
        (replace(policy, weights=policy.weights | {"context.weight": np.ones(3, "f")}), "damaged"),
    ]:
        path.write_bytes(changed.to_bytes())
        with pytest.raises(hcp.InputError, match=cause):
            load_policy(model, path)
    with pytest.raises(hcp.InputError, match="no ppo policy is shipped for tardiness"):
        load_policy(load_model(TARDINESS), "ppo")


@pytest.mark.parametrize("guide", ["dqn", "ppo"])
@pytest.mark.parametrize(
    ("problem", "rule"),
    [("tsptw", "safe-nearest"), ("portfolio", "ratio"), ("portfolio-discrete", "ratio")],
)
def test_shipped_policies_dive_better_than_the_best_hand_rule(problem, rule, guide):
    model, wins = load_model(problem), 0
    for seed in range(400, 420):
        instance = instance_of(model, 60, seed)
        learned, by_hand = (
            hcp.solve(problem, instance, search="greedy", pruning="basic", guide=name).objective
            for name in (guide, rule)
        )
        wins += learned is not None and (learned < by_hand) == model.minimise
    assert wins >= 17


def test_shipped_policies_need_no_torch():
    code = """
import sys, hcp, hcp.problems
for problem in ("tsptw", "portfolio"):
    instance = hcp.problems.load_model(problem).generate(9, 400)
    for guide in ("dqn", "ppo"):
        hcp.solve(problem, instance, search="bab", pruning="basic", guide=guide)
print({"torch", "ray"} & sys.modules.keys())
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
