"""The 1-tree bound and its proofs, against exhaustive search."""

from itertools import pairwise

import numpy as np
import pytest

from hcp.problems.tsptw.spanning import complete, held_karp
from tests.problems.tsptw.bound import awkward
from tests.problems.tsptw.large.bystander import KINDS, Bystander, cost_of, finish, least_cost, legs
from tests.thoroughness import sample


@pytest.fixture(autouse=True, params=["usual", "feeble"])
def _ascent(request, monkeypatch):
    """A good ascent solves small instances alone. A feeble one leaves them to the branching."""
    monkeypatch.setattr(complete, "NEIGHBOURS", 1)
    monkeypatch.setattr(held_karp, "MOST_REPEATS", 2)
    monkeypatch.setattr(held_karp, "ROUNDS", 3 if request.param == "usual" else 0)
    if request.param == "feeble":
        monkeypatch.setattr(held_karp, "BRANCH_PACE", held_karp.BRANCH_PACE._replace(steps=3))
        monkeypatch.setattr(held_karp, "SLICE", 100_000)


def is_proved(cost, usable, search):
    graph = finish(complete.complete_graph(cost, usable, search.best or 2**62))
    return finish(held_karp.HeldKarp(graph, search, search.offer).run())


def case(kind, seed):
    """Legs, those that are usable, a tour's value, and the least."""
    size = 4 + seed % 7
    cost, usable = legs(kind, seed, size), ~np.eye(size, dtype=bool)
    if seed % 3 == 0:
        usable &= np.random.default_rng(seed).random((size, size)) < 0.55

    def value(actions):
        assert sorted(actions) == list(range(1, size))
        is_open = all(usable[leg] for leg in pairwise([0, *actions, 0]))
        return cost_of(cost, actions) if is_open else None

    return cost, usable, value, least_cost(cost, usable)


@pytest.mark.parametrize("kind", KINDS)
def test_branching_finds_and_proves_the_best_tour(kind):
    proofs = 0
    for seed in (seeds := sample(range(14))):
        cost, usable, value, least = case(kind, seed)
        for best in (None,) if least is None else (None, least + 1):
            search = Bystander(value, best)
            if is_proved(cost, usable, search):
                proofs += 1
                assert search.best == least, seed
            assert search.best == least or search.proved <= least, seed
    assert proofs > 1.4 * len(seeds)


@pytest.mark.parametrize("kind", KINDS)
def test_beside_side_constraints_there_is_only_a_bound(kind):
    for seed in sample(range(14)):
        cost, usable, value, least = case(kind, seed)
        if least is not None:
            search = Bystander(value, [None, least + 1][seed % 2], constrained=True)
            assert not is_proved(cost, usable, search), seed
            assert search.proved <= least, seed
            assert search.actions is None


@pytest.mark.parametrize("kind", ["plain", "some deadlines", "tight", "zero legs"])
def test_a_cheap_tour_that_is_late_proves_nothing(kind):
    for seed in range(4):
        instance = awkward.awkward(kind, seed, size=6)
        tours = awkward.all_tours(instance)
        search = Bystander(tours.get)
        assert is_proved(instance.cost, ~np.eye(6, dtype=bool), search), seed
        assert search.best == min(tours.values(), default=None), seed
