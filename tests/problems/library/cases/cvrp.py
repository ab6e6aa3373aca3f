import math
from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np

from hcp.problems.cvrp import Instance

SIZE = 7


def random_instance(seed):
    """Often one-way, against the triangle inequality, or with demands of 0."""
    rng = np.random.default_rng(seed)
    size, unit = int(rng.integers(2, 8)), int(rng.choice([1, 1, 997]))
    distance = rng.integers(0, rng.choice([3, 50]), (size, size))
    distance = distance + distance.T if seed % 2 else distance
    np.fill_diagonal(distance, 0)
    demand, depot = rng.integers(0, 6 * unit, size), int(rng.integers(size))
    demand[depot] = 0
    vehicles = [None, 1, 2, 3, 3][rng.integers(5)]
    points = rng.integers(0, 9, (size, 2)) if seed % 3 else None
    return Instance(distance, demand, int(rng.integers(4, 13)) * unit, vehicles, depot, points)


def optimum(instance):
    distance, depot = instance.distance.tolist(), instance.depot

    def length(order):
        return sum(distance[a][b] for a, b in pairwise((depot, *order, depot)))

    @cache
    def serve(customers, vehicles):
        if not customers or not vehicles:
            return math.inf if customers else 0
        groups = (g for count in range(len(customers)) for g in combinations(customers, count + 1))
        totals = (
            min(map(length, permutations(group))) + serve(customers - set(group), vehicles - 1)
            for group in groups
            if instance.demand[list(group)].sum() <= instance.capacity
        )
        return min(totals, default=math.inf)

    best = serve(frozenset(range(len(distance))) - {depot}, instance.vehicles or len(distance))
    return None if best == math.inf else best
