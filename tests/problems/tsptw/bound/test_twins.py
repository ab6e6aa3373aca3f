"""Twins put in order at any moment of a search that merges states."""

import numpy as np
import pytest

import hcp
from hcp.problems.tsptw.bound import lagrangian
from hcp.problems.tsptw.instance import Instance
from tests.problems.tsptw.bound.test_searches import hasty  # noqa: F401


def with_twins(seed, size):
    """Few addresses, equal service times, and windows that nest, overlap and tie."""
    random = np.random.default_rng(seed)
    places = random.integers(3, 7)
    between = random.integers(1, 12, (places, places)) * (1 - np.eye(places, dtype=int))
    address = np.append(0, random.integers(1, places, size - 1))
    cost = between[np.ix_(address, address)]
    travel = (cost + random.integers(0, 4)) * (1 - np.eye(size, dtype=int))
    tour = np.append(random.permutation(np.arange(1, size)), 0)
    arrival = np.empty(size, np.int64)
    arrival[tour] = np.cumsum(travel[np.roll(tour, 1), tour])
    sides = random.integers(0, 1 + arrival[0] // 8, (2, size)) * 4
    opens = np.maximum(arrival - sides[0], 0)
    opens[0] = 0
    return Instance(cost, travel, opens, arrival + sides[1])


def least_cost(instance):
    """Every order, merging only those that end at the same stop and the same time."""
    cost, travel = instance.cost.tolist(), instance.travel.tolist()
    opens, closes = instance.open.tolist(), instance.close.tolist()
    layer = {(frozenset(range(1, len(opens))), 0, 0): 0}
    for _ in opens:
        earlier, layer = layer, {}
        for (left, here, time), spent in earlier.items():
            for stop in left or (0,):
                start = max(time + travel[here][stop], opens[stop])
                if start <= min(closes[other] for other in left or (0,)):
                    key, total = (left - {stop}, stop, start), spent + cost[here][stop]
                    layer[key] = min(total, layer.get(key, total))
    return min(layer.values())


@pytest.mark.usefixtures("hasty")
def test_twins_and_merging_keep_an_optimum(monkeypatch):
    ordered = []

    def order_twins(data, arcs, real=lagrangian.order_twins):
        reach, arcs = yield from real(data, arcs)
        ordered.append((reach != data.reach).any())
        return reach, arcs

    monkeypatch.setattr(lagrangian, "order_twins", order_twins)
    for seed in range(30):
        instance = with_twins(seed, size=10 + seed % 3)
        expected = least_cost(instance)
        for search in ("bab", "ilds", "rbs", "beam"):
            result = hcp.solve("tsptw", instance, search=search, guide="random", seed=seed)
            assert (result.status, result.objective) == ("optimal", expected), (seed, search)
    assert sum(ordered) >= 30
