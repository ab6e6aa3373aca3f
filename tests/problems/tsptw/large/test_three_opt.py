"""Iterated 3-opt keeps true accounts, stays on time, and finds the best of small tours."""

from dataclasses import replace
from itertools import combinations, islice, pairwise

import numpy as np
import pytest

from hcp.problems import tsptw
from hcp.problems.tsptw.local_search import route as routes
from hcp.problems.tsptw.local_search.first_tour import first_tour
from hcp.problems.tsptw.local_search.kicking import kick_and_mend, roads_of
from hcp.problems.tsptw.local_search.three_opt import iterate
from tests.problems.tsptw.bound import awkward
from tests.problems.tsptw.large.bystander import (
    KINDS,
    Bystander,
    cost_of,
    finish,
    least_cost,
    legs,
    without_windows,
)


def roads_for(instance, usable=True):
    usable = usable & ~np.eye(len(instance.open), dtype=bool)
    return finish(roads_of(tsptw.build(instance), usable))


@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_the_best_of_small_tours(kind):
    for seed in range(4):
        cost = legs(kind, seed, 10)
        search = Bystander(lambda actions, cost=cost: cost_of(cost, actions))
        list(islice(kick_and_mend(roads_for(without_windows(cost)), search, search.offer), 30))
        assert search.best == least_cost(cost, ~np.eye(10, dtype=bool)), seed


def test_it_finds_a_way_round_legs_that_cannot_be_taken():
    cost, usable = legs("plane", 0, 60), np.random.default_rng(0).random((60, 60)) < 0.3

    def value(actions):
        is_open = all(usable[leg] for leg in pairwise([0, *actions, 0]))
        return cost_of(cost, actions) if is_open else None

    search = Bystander(value)
    list(islice(kick_and_mend(roads_for(without_windows(cost), usable), search, search.offer), 30))
    assert search.best is not None


@pytest.mark.parametrize("kind", ["plain", "some deadlines", "service times", "zero legs"])
def test_a_move_is_made_exactly_if_it_is_on_time(kind):
    for seed in range(3):
        instance = awkward.awkward(kind, seed, size=7)
        roads, tours = roads_for(instance), awkward.all_tours(instance)
        for tour in list(tours)[:: 1 + len(tours) // 3]:
            for before, middle, high in combinations(range(7), 3):
                low, next_low = before + 1, middle + 1
                first, second = tour[before:middle], tour[middle:high]
                for move, stops in {
                    (next_low, high, low, middle): second + first,
                    (next_low, high, middle, low): second + first[::-1],
                    (high, next_low, low, middle): second[::-1] + first,
                    (middle, low, high, next_low): first[::-1] + second[::-1],
                }.items():
                    route, moved = routes.new_route(roads, tour, 0), tour[:before] + stops
                    routes.refresh(roads, route, route.tour, 1, 6)
                    moved, change = moved + tour[high:], routes.change_of(roads, route, move)
                    assert change == cost_of(instance.cost, moved) - tours[tour]
                    assert routes.make(roads, route, move, change) == (moved in tours)
                    assert tuple(route.tour[1:-1]) == (moved if moved in tours else tour)


@pytest.mark.parametrize("kind", ["plane", "service", "asymmetric"])
def test_a_long_run_with_some_windows_stays_on_time_and_gains(kind):
    cost, random = legs(kind, 1, 150), np.random.default_rng(1)
    instance, usual = without_windows(cost), int(cost.mean())
    opens = random.integers(0, 10 * usual, 150) * (random.random(150) < 0.2)
    closes = np.where(random.random(150) < 0.2, opens + 30 * usual, instance.close)
    opens[0], closes[0] = 0, instance.close[0]
    instance = replace(instance, open=opens, close=closes)
    roads = roads_for(instance)
    first = finish(first_tour(roads, 0))
    route = routes.new_route(roads, first, 0)
    for drift in (0, usual, 0):
        iterate(roads, route, drift, 3_000_000)
        assert tsptw.check(instance, route.tour[1:-1].tolist()) == route.totals[routes.COST]
    best = tsptw.check(instance, route.best[1:-1].tolist())
    assert best == route.totals[routes.BEST_COST] < tsptw.check(instance, first.tolist())
