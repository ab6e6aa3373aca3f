"""The searches, with refinement forced upon instances that brute force can check."""

from itertools import islice

import numpy as np
import pytest

import hcp
from hcp.problems import load_model, tsptw
from hcp.problems.tsptw.bound import lagrangian
from hcp.problems.tsptw.bound.labels import ng_routes as relaxation
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance
from hcp.search import refinement
from tests.problems.tsptw.bound.awkward import KINDS, all_tours, awkward
from tests.thoroughness import sample


@pytest.fixture
def hasty(monkeypatch):
    """Refine at once, and far ahead of the search. Returns the tables that were published."""
    published = []

    def refine(data, tables, search):
        publish = search.publish
        search.publish = lambda tables: (published.append(tables), publish(tables))
        steps = lagrangian.refine(data, tables, search)
        while list(islice(steps, 40)):
            yield None

    monkeypatch.setattr(load_model("tsptw").module, "refine", refine)
    monkeypatch.setattr(refinement, "PATIENCE", 0)
    monkeypatch.setattr(refinement, "_Improving", lambda _: refinement._Refining(iter(())))
    monkeypatch.setattr(relaxation, "NEAREST", 1)
    monkeypatch.setattr(lagrangian, "FIRST_DROP", 100.0)
    return published


def has_routes(published):
    return any(len(tables.routes.first) for tables in published)


def assert_answer(result, instance, costs):
    if not costs:
        assert result.status == "infeasible"
        return
    assert (result.status, result.checked) == ("optimal", True)
    assert result.objective == min(costs) / 10**instance.places or result.objective == min(costs)


@pytest.mark.parametrize("kind", KINDS)
def test_the_beam_agrees_with_brute_force(kind, hasty):
    for seed in sample(range(25)):
        instance = awkward(kind, seed, size=5 + seed % 4)
        assert_answer(hcp.solve("tsptw", instance), instance, list(all_tours(instance).values()))
    assert has_routes(hasty)


@pytest.mark.parametrize(("turn", "search"), list(enumerate(["bab", "ilds", "rbs"])))
def test_tree_searches_agree_with_a_search_that_has_no_bound(turn, search, hasty):
    for seed in sample(range(36), turn, parts=3):
        instance = awkward(KINDS[seed % len(KINDS)], seed, size=12)
        expected = hcp.solve("tsptw", instance, pruning="dominance")
        result = hcp.solve("tsptw", instance, search=search, guide="random", seed=seed)
        assert (result.status, result.objective) == (expected.status, expected.objective), seed
    assert has_routes(hasty)


@pytest.mark.parametrize("kind", ["twins", "no deadlines", "zero legs", "some deadlines"])
def test_side_constraints_that_rule_out_the_best_tours(kind, hasty):
    for seed in sample(range(8)):
        instance = awkward(kind, seed, size=9)
        tours = all_tours(instance)
        best = min(tours, key=tours.get)
        pairs = [(best[1], best[0]), (best[-1], best[-3])]
        costs = [c for t, c in tours.items() if all(t.index(a) < t.index(b) for a, b in pairs)]
        constraints = [f"{a} before {b}" for a, b in pairs]
        result = hcp.solve("tsptw", instance, constraints=constraints, guide="random")
        assert_answer(result, instance, costs)
    assert has_routes(hasty)


@pytest.mark.parametrize("deadlines", [True, False])
def test_a_dozen_stops_at_one_address_cost_what_one_does(deadlines, hasty):
    for seed in range(6):
        few = awkward("plain", seed)
        legs = few.cost + (few.cost > 0) * 30  # so that no return to the address is a short cut
        closes = few.close + 300 if deadlines else np.full(8, NO_DEADLINE)
        rows = np.array([*range(8), *[3] * 11])
        many = Instance(*[legs[np.ix_(rows, rows)]] * 2, few.open[rows], closes[rows])
        expected = all_tours(Instance(legs, legs, few.open, closes))
        assert_answer(hcp.solve("tsptw", many), many, list(expected.values()))
    assert has_routes(hasty)


def test_runs_repeat_exactly():
    instance = tsptw.generate(80, 1001, windows="centred", width=500)
    first, second = (hcp.solve("tsptw", instance, node_limit=150_000) for _ in range(2))
    assert (first.solution, first.nodes, first.bound) == (
        second.solution,
        second.nodes,
        second.bound,
    )
    assert [value for _, value in first.trace] == [value for _, value in second.trace]
