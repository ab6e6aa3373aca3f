"""Small instances of every awkward kind, and their tours by exhaustive search."""

import numpy as np

from hcp.problems.tsptw.instance import NO_DEADLINE, Instance

KINDS = (
    "plain",
    "no deadlines",
    "some deadlines",
    "twins",
    "zero legs",
    "no triangle inequality",
    "service times",
    "decimals",
    "past 32 bits",
    "forbidden legs",
    "common divisor",
    "tight",
)


def awkward(kind, seed, size=8):
    """Windows lie around a random tour. Those of the `tight` kind may well miss it."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    cost = _costs(kind, random, size)
    np.fill_diagonal(cost, 0)
    service = random.integers(0, 3, size) * 9 if kind in ("service times", "twins") else 0
    travel = (cost.T + service * (seed % 2 or kind != "twins")).T.copy()
    if kind == "service times" and seed % 2:
        travel = random.integers(0, 40, (size, size))
    np.fill_diagonal(travel, 0)
    tour = np.append(random.permutation(np.arange(1, size)), 0)
    arrival = np.empty(size, np.int64)
    arrival[tour] = np.cumsum(travel[np.roll(tour, 1), tour])
    sides = (random.random((2, size)) * random.choice([0.2, 0.6, 1.5]) * arrival[0]).astype(int)
    opens, closes = np.maximum(arrival - sides[0], 0), arrival + sides[1]
    if kind == "tight":
        closes = np.maximum(opens, closes - arrival[0] // 4)
    if "deadlines" in kind:
        closes[random.random(size) < (0.6 if kind == "some deadlines" else 1)] = NO_DEADLINE
    opens[0] = 0
    start = int(random.choice([0, 7, 10**12]))
    closes = np.minimum(closes + start, NO_DEADLINE)
    return Instance(cost, travel, opens + start, closes, places=5 if kind == "decimals" else 0)


def _costs(kind, random, size):
    if kind in ("no triangle inequality", "zero legs"):
        legs = random.integers(1, 40, (size, size))
        return legs * (random.random((size, size)) < (0.6 if kind == "zero legs" else 1))
    points = random.random((size, 2))
    if kind == "twins":
        points = points[random.integers(0, 4, size)]
    unit = {"decimals": 3e6, "past 32 bits": 1e15}.get(kind, 30)
    legs = (np.linalg.norm(points[:, None] - points, axis=2) * unit).astype(np.int64)
    if kind == "forbidden legs":
        legs[random.random((size, size)) < 0.15] = 10**14
    return legs * (60 if kind == "common divisor" else 1)


def all_tours(instance):
    """Each feasible order of the customers, with its cost."""
    cost, travel = instance.cost.tolist(), instance.travel.tolist()
    opens, closes = instance.open.tolist(), instance.close.tolist()
    tours = {}

    def extend(path, left, time, spent):
        here = path[-1]
        if not left and time + travel[here][0] <= closes[0]:
            tours[path[1:]] = spent + cost[here][0]
        for stop in left:
            start = max(time + travel[here][stop], opens[stop])
            if start <= closes[stop]:
                extend((*path, stop), left - {stop}, start, spent + cost[here][stop])

    extend((0,), frozenset(range(1, len(opens))), opens[0], 0)
    return tours
