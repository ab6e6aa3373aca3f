"""A search that only judges what it is offered, and instances with few windows or none."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hcp.problems.tsptw.instance import NO_DEADLINE, Instance

KINDS = (
    "plane",
    "grid",
    "towns",
    "open end",
    "service",
    "asymmetric",
    "zero legs",
    "huge legs",
    "all huge",
    "common divisor",
)


def legs(kind, seed, size):
    random = np.random.default_rng([seed, KINDS.index(kind)])
    points = random.integers(0, 4 if kind == "grid" else 1000, (size, 2))
    if kind == "towns":
        points += 50_000 * random.integers(0, 3, (size, 2))
    cost = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    chosen = random.random((size, size)) < 0.4
    chosen = chosen if seed % 2 else np.triu(chosen) | np.triu(chosen).T
    match kind:
        case "open end":
            cost[:, 0] = 0
        case "service":
            cost += random.integers(0, 500, size)[:, None]
        case "asymmetric":
            cost = random.integers(0, 30, (size, size))
        case "zero legs":
            cost[chosen] = 0
        case "huge legs":
            cost[chosen] = 2**59 // size
        case "all huge":
            cost = 2**59 // size - cost * (1 + chosen)
        case "common divisor":
            cost *= 60
    np.fill_diagonal(cost, 0)
    return cost


def without_windows(cost):
    return Instance(cost, cost, np.zeros(len(cost), np.int64), np.full(len(cost), NO_DEADLINE))


def cost_of(cost, actions):
    return sum(int(cost[leg]) for leg in pairwise([0, *actions, 0]))


def least_cost(cost, usable):
    """By the recurrence over sets of stops; None if there is no tour."""
    size, none = len(cost), 2**61
    cost, paths = np.where(usable, cost, none), np.full((2**size, size), none)
    paths[1, 0], stops = 0, np.arange(size)
    for visited in range(1, 2**size, 2):
        onward = np.minimum((paths[visited, :, None] + cost).min(axis=0), none)
        new = stops[visited >> stops & 1 == 0]
        paths[visited | 1 << new, new] = onward[new]
    least = int((paths[-1] + cost[:, 0]).min())
    return least if least < none else None


def finish(slices):
    """What a generator of slices returns."""
    try:
        while True:
            next(slices)
    except StopIteration as end:
        return end.value


@dataclass
class Bystander:
    value: object  # of a list of actions, or None if it is no tour
    best: int | None = None
    constrained: bool = False
    actions = None
    seed = proved = refused = 0
    memory = 10**8

    def offer(self, actions):
        value = self.value(tuple(map(int, actions)))
        self.refused += value is None
        if value is not None and (self.best is None or value < self.best):
            self.best, self.actions = value, np.array(actions)
        return value is not None

    def prove(self, bound):
        self.proved = max(self.proved, bound)

    def publish(self, tables):
        pass

    def report_gap(self, gap):
        pass
