"""Loose instances from end to end, and the set-up of large ones."""

from dataclasses import replace
from itertools import islice, permutations

import numpy as np
import pytest

import hcp
from hcp.problems import tsptw
from hcp.problems.tsptw import large, model
from hcp.problems.tsptw.bound import tables
from hcp.problems.tsptw.spanning import held_karp
from tests.problems.tsptw.bound import awkward
from tests.problems.tsptw.large.bystander import Bystander, cost_of, legs, without_windows

NODES = 300_000  # far too few for the search to prove these alone


def run_hook(hook, instance, search, slices):
    data = tsptw.build(instance)
    list(islice(hook(data, tsptw.prepare(data), search), slices))


@pytest.mark.parametrize("end", ["depot", "anywhere", 7])
def test_sixty_stops_with_irrational_legs_are_proved(end):
    x, y = np.random.default_rng(3).random((2, 60))
    instance = replace(tsptw.from_python({"x": x, "y": y}), end=end)
    result = hcp.solve("tsptw", instance, node_limit=NODES)
    assert (result.status, result.checked) == ("optimal", True)


def test_a_side_constraint_keeps_the_bound_and_is_met():
    instance = without_windows(legs("plane", 0, 40))
    free = hcp.solve("tsptw", instance, node_limit=NODES)
    stop = free.solution[20]
    result = hcp.solve("tsptw", instance, constraints=[f"x[0] = {stop}"], node_limit=NODES)
    assert (free.status, result.solution[0]) == ("optimal", stop)
    assert 0.95 * free.objective < result.bound <= result.objective


@pytest.mark.parametrize("kind", ["plane", "towns", "service"])
def test_many_stops_get_a_tour_near_their_bound(kind):
    cost = legs(kind, 0, 420)
    search = Bystander(lambda actions: cost_of(cost, actions))
    run_hook(tsptw.improve, without_windows(cost), search, 25)
    run_hook(tsptw.refine, without_windows(cost), search, 300)
    assert search.proved <= search.best <= 1.03 * search.proved


@pytest.mark.parametrize("objective", ["travel", "makespan", "duration"])
@pytest.mark.parametrize("end", ["depot", "anywhere", 3])
def test_with_closed_legs_and_breaks_only_true_tours_are_offered(objective, end, monkeypatch):
    monkeypatch.setattr(large, "FEWEST_STOPS", 0)
    monkeypatch.setattr(large, "LOOSE_WINDOW", 0)
    monkeypatch.setattr(held_karp, "ROUNDS", 2)
    cost, random = legs("plane", 1, 6), np.random.default_rng(1)
    instance = replace(
        without_windows(cost),
        closed=(random.random((6, 6)) < 0.15) & ~np.eye(6, dtype=bool),
        breaks=np.array([[1, 100, 1500], [4, 600, 2000]]),
        objective=objective,
        end=end,
    )
    values = {}
    for order in permutations(range(1, 6)):
        try:
            values[order] = tsptw.check(instance, order)
        except hcp.Violation:
            continue
    search = Bystander(values.get)
    run_hook(large.improve, instance, search, 30)
    assert search.best is not None
    run_hook(large.refine, instance, search, 300)
    assert (search.best, search.refused) == (min(values.values()), 0)


@pytest.mark.parametrize("kind", awkward.KINDS)
def test_large_instances_get_the_same_first_tables(kind, monkeypatch):
    data = tsptw.build(awkward.awkward(kind, 0, size=12))
    usual = tsptw.prepare(data)
    monkeypatch.setattr(tables, "SMALL", 0)
    compiled = tsptw.prepare(data)
    for one, other in zip(usual.successors[:3], compiled.successors[:3], strict=True):
        assert np.array_equal(one, other)
    assert np.array_equal(usual.successors.before.sum(1), compiled.successors.before.sum(1))
    assert np.array_equal(usual.sums, compiled.sums)
    assert np.array_equal(usual.leaving, compiled.leaving)


def test_an_overbooked_day_that_build_leaves_alone_is_found_out(monkeypatch):
    monkeypatch.setattr(model, "MOST_STOPS_SCREENED", 0)
    stops = {"x": np.arange(30), "y": np.zeros(30), "service": np.full(30, 100)}
    instance = tsptw.from_python({**stops, "close": np.full(30, 2700)})
    assert not tsptw.build(instance).is_overbooked
    assert hcp.solve("tsptw", instance, node_limit=NODES).status == "infeasible"
