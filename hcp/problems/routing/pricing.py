"""Prices and neighbours that make the cheapest walk nearly a real path, and so a tight bound.

This is Lagrangian relaxation: a node that the walk misses gets a higher price, and one that it
repeats a lower one. After each round the nodes of the commonest cycles learn to remember them.
"""

import math
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from hcp.model.search import Search
from hcp.problems.routing.neighbours import Neighbours
from hcp.problems.routing.walks import (
    HOPELESS,
    NO_NODE,
    NO_WALK,
    SCALE,
    Arcs,
    Network,
    Walks,
    arcs_of,
    fill,
    rounded_up,
    trace,
)

MOST_NODES = 400
MOST_ARC_LEVELS = 30_000_000  # keeps one table within a slice of work
MOST_ENTRIES = 2_000_000
HIGHEST_PRICE = 2**30  # keeps every sum within 64 bits
ROUND = 40  # tables
IDLE_ROUNDS, LEAST_GAIN = 3, 0.02  # of the gap
DILATION = 2.5
PYTHON_WORK = 60_000  # for each table


class Relaxation(NamedTuple):
    network: Network
    price: np.ndarray  # to start from
    stride: float  # a likely distance from there to good prices
    unit: int = 1
    fewest_walks: int = 1
    most_walks: int = 1
    is_selective: bool = False  # visits are optional, and the costs are negated profits


def wait_for_a_hard_search(search: Search[int]) -> Iterator[int]:
    search.report_gap(math.inf)
    yield 0


def tighten(
    relaxation: Relaxation,
    search: Search[int],
    finish: Callable[[Walks], Walks] = lambda walks: walks,
) -> Generator[int, None, Walks | None]:
    """Publishes better and better `Walks`, each through `finish`, and returns the last."""
    network, sign = relaxation.network, -1 if relaxation.is_selective else 1
    levels = np.maximum(network.last - network.first + 1, 0)
    if len(levels) > MOST_NODES or levels @ network.usable.sum(axis=1) > MOST_ARC_LEVELS:
        return None
    pricing = Pricing(relaxation, min(MOST_ENTRIES, search.memory // 64))
    yield from pricing.tabulate()
    best, published, idle = None, -HOPELESS, 0
    while idle < IDLE_ROUNDS and published < HOPELESS:
        yield from pricing.climb()
        walks = yield from pricing.tabulate()
        idle += 1
        if (value := pricing.value) >= published:
            search.publish(finish(walks))
            search.prove(sign * rounded_up(value))
            gap = abs(value) / 10 if search.best is None else sign * SCALE * search.best - value
            search.report_gap(math.inf if search.best is None else gap)
            idle *= value - published <= LEAST_GAIN * gap
            best, published = walks, value
    return best


class Pricing:
    """Climbs by Shor's r-algorithm, which shrinks space along each change of the subgradient."""

    def __init__(self, relaxation: Relaxation, most_entries: int) -> None:
        self._relaxation, self._network = relaxation, relaxation.network
        size, levels = len(relaxation.price), int(self._network.last.max()) + 1
        self._is_priced = ~np.isin(np.arange(size), (0, self._network.goal))
        self._neighbours = Neighbours(size, levels, most_entries)
        self._price = self._best_price = np.where(self._is_priced, relaxation.price, 0.0)
        self._space, self._stride = np.eye(size), relaxation.stride
        self._walk = np.zeros(levels, np.int64)
        # With optional visits the prices cannot run away, so a few arcs are enough to find them.
        self._tried = self._network.usable & (not relaxation.is_selective)
        self.value = -HOPELESS

    def tabulate(self) -> Generator[int, None, Walks]:
        """The whole table at the best prices so far. Only its `value` is a bound."""
        self._neighbours.bar_cycles()
        walks = self._neighbours.blank_walks(_scaled(self._best_price), self._relaxation.unit)
        arcs = arcs_of(self._network, self._network.usable, walks)
        yield fill(self._network, arcs, walks, NO_NODE, walks.cheapest) + 4 * walks.cheapest.size
        self._tried[arcs.tail[arcs.is_chosen], arcs.head[arcs.is_chosen]] = True
        self.value, _ = self._value_of(walks)
        return walks

    def climb(self) -> Iterator[int]:
        """One round of steps."""
        walks = self._neighbours.blank_walks(_scaled(self._price), self._relaxation.unit)
        arcs, self._highest = arcs_of(self._network, self._tried, walks), -HOPELESS
        slope = yield from self._evaluate(arcs, walks)
        tables = 1
        while tables < ROUND and (length := np.linalg.norm(seen := slope @ self._space)) > 1e-9:
            direction, before, steps = self._space @ seen / length, slope, 0
            while steps == 0 or (direction @ slope > 0 and steps < ROUND):
                highest = 0 if self._relaxation.is_selective else HIGHEST_PRICE
                self._price = (self._price + self._stride * direction).clip(-HIGHEST_PRICE, highest)
                slope = yield from self._evaluate(arcs, walks)
                steps += 1
                self._stride *= 1.2 if steps > 2 else 1
            self._stride *= 0.95 if steps == 1 else 1
            tables += steps
            if (length := np.linalg.norm(change := (slope - before) @ self._space)) > 1e-9:
                change /= length
                self._space -= (1 - 1 / DILATION) * np.outer(self._space @ change, change)

    def _evaluate(self, arcs: Arcs, walks: Walks) -> Generator[int, None, np.ndarray]:
        """Fills the table at the present prices, and returns a subgradient."""
        walks.price[:] = _scaled(self._price)
        yield PYTHON_WORK + fill(self._network, arcs, walks, NO_NODE, walks.cheapest)
        value, copies = self._value_of(walks)
        if value >= self._highest:
            self._highest, self._best_price = value, self._price
        if value == HOPELESS:
            return np.zeros(len(walks.price))
        walk = self._walk[: trace(self._network, arcs, walks, self._walk)]
        self._neighbours.count_cycles(walk.tolist())
        slope = self._is_priced - copies * np.bincount(walk, minlength=len(walks.price))
        if self._relaxation.is_selective:
            slope[(walks.price == 0) & (slope > 0)] = 0
        return slope

    def _value_of(self, walks: Walks) -> tuple[int, int]:
        """The root's bound, and how many copies of the cheapest walk give it."""
        cheapest, relaxation = int(walks.cheapest[self._network.first[0], 0]), self._relaxation
        copies = relaxation.fewest_walks if cheapest >= 0 else relaxation.most_walks
        value = HOPELESS if cheapest >= NO_WALK else int(walks.price.sum()) + copies * cheapest
        return value, copies


def _scaled(price: np.ndarray) -> np.ndarray:
    return np.rint(SCALE * price.clip(-HIGHEST_PRICE, HIGHEST_PRICE)).astype(np.int64)
