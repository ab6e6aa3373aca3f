"""Prices and neighbours that make the cheapest walk nearly a real path, and so a tight bound.

This is Lagrangian relaxation: a node that the walk misses gets a higher price, and one that it
repeats a lower one. After each round the nodes of the commonest cycles learn to remember them.
"""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from hcp.model.search import Search
from hcp.problems.routing.walks import (
    HOPELESS,
    MOST_NEIGHBOURS,
    NO_WALK,
    SCALE,
    Network,
    Walks,
    arcs_of,
    fill,
    rounded_up,
    trace,
)

MOST_NODES = 400
MOST_ARC_LEVELS = 30_000_000  # keeps one table within a slice of work
MOST_ENTRIES = 4_000_000
HIGHEST_PRICE = 2**30  # keeps every sum within 64 bits
ROUND = 40  # tables
IDLE_ROUNDS = 6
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


def tighten(relaxation: Relaxation, search: Search[int]) -> Iterator[int]:
    """Publishes better and better `Walks`, until they stop gaining."""
    network, sign = relaxation.network, -1 if relaxation.is_selective else 1
    levels = np.maximum(network.last - network.first + 1, 0)
    if len(levels) > MOST_NODES or levels @ network.usable.sum(axis=1) > MOST_ARC_LEVELS:
        return
    pricing = Pricing(relaxation, min(MOST_ENTRIES, search.memory // 64))
    published, idle = -math.inf, 0
    while idle < IDLE_ROUNDS:
        yield from pricing.climb()
        idle += 1
        if pricing.value > published:
            search.publish(pricing.best)
            search.prove(sign * rounded_up(pricing.value))
            if rounded_up(pricing.value) == HOPELESS:
                return
            gap = abs(pricing.value) / 10
            if search.best is not None:
                gap = sign * SCALE * search.best - pricing.value
                search.report_gap(gap)
            idle *= pricing.value - published < gap / 100
            published = pricing.value
        pricing.remember_cycles()


class Pricing:
    """Climbs by Shor's r-algorithm, which shrinks space along each change of the subgradient."""

    def __init__(self, relaxation: Relaxation, most_entries: int) -> None:
        self._relaxation, self._network = relaxation, relaxation.network
        size, self._levels = len(relaxation.price), int(self._network.last.max()) + 1
        self._most_columns = most_entries // self._levels
        self._is_priced = ~np.isin(np.arange(size), (0, self._network.goal))
        self._neighbours: list[list[int]] = [[] for _ in range(size)]
        self._cycles: Counter[tuple[int, ...]] = Counter()
        self._price = np.where(self._is_priced, relaxation.price, 0.0)
        self._space, self._stride = np.eye(size), relaxation.stride
        self._walk = np.zeros(self._levels, np.int64)
        self.value = -HOPELESS

    def climb(self) -> Iterator[int]:
        """One round. `best` is the table of the highest `value` so far."""
        self._walks = self._blank_walks()
        self._arcs = arcs_of(self._network, self._walks)
        slope = yield from self._evaluate()
        tables = 1
        while tables < ROUND and (length := np.linalg.norm(seen := slope @ self._space)) > 1e-9:
            direction, before, steps = self._space @ seen / length, slope, 0
            while steps == 0 or (direction @ slope > 0 and steps < ROUND):
                self._price += self._stride * direction
                slope = yield from self._evaluate()
                steps += 1
                self._stride *= 1.2 if steps > 2 else 1
            self._stride *= 0.95 if steps == 1 else 1
            tables += steps
            if (length := np.linalg.norm(change := (slope - before) @ self._space)) > 1e-9:
                change /= length
                self._space -= (1 - 1 / DILATION) * np.outer(self._space @ change, change)

    def remember_cycles(self) -> None:
        """Bar each cycle whose nodes all have room for its first node as a neighbour."""
        columns = sum(1 << len(known) for known in self._neighbours)
        for (node, *between), _ in self._cycles.most_common():
            lists = [self._neighbours[other] for other in between]
            lists = [known for known in lists if node not in known]
            more = sum(1 << len(known) for known in lists)
            has_room = all(len(known) < MOST_NEIGHBOURS for known in lists)
            if has_room and columns + more <= self._most_columns:
                columns += more
                for known in lists:
                    known.append(node)
        self._cycles.clear()

    def _blank_walks(self) -> Walks:
        count = np.array([len(known) for known in self._neighbours])
        padded = [known + [0] * (MOST_NEIGHBOURS - len(known)) for known in self._neighbours]
        column = np.append(0, np.cumsum(1 << count))
        cheapest = np.full((self._levels, column[-1]), 2 * NO_WALK)
        price, unit = self._scaled_price(), self._relaxation.unit
        return Walks(price, cheapest, column, np.array(padded), count, unit)

    def _scaled_price(self) -> np.ndarray:
        highest = 0 if self._relaxation.is_selective else HIGHEST_PRICE
        self._price = np.maximum(np.minimum(self._price, highest), -HIGHEST_PRICE)
        return np.rint(SCALE * self._price).astype(np.int64)

    def _evaluate(self) -> Generator[int, None, np.ndarray]:
        """Fills the table at the present prices, and returns a subgradient."""
        relaxation, walks = self._relaxation, self._walks._replace(price=self._scaled_price())
        yield PYTHON_WORK + fill(self._network, self._arcs, walks)
        cheapest = int(walks.cheapest[self._network.first[0], 0])
        if cheapest >= NO_WALK:
            self.value, self.best = HOPELESS, walks
            return np.zeros(len(walks.price))
        copies = relaxation.fewest_walks if cheapest >= 0 else relaxation.most_walks
        if (value := int(walks.price.sum()) + copies * cheapest) >= self.value:
            self.value, self.best = value, walks._replace(cheapest=walks.cheapest.copy())
        walk = self._walk[: trace(self._network, self._arcs, walks, self._walk)]
        self._count_cycles(walk.tolist())
        slope = self._is_priced - copies * np.bincount(walk, minlength=len(walks.price))
        if relaxation.is_selective:
            slope[(walks.price == 0) & (slope > 0)] = 0
        return slope

    def _count_cycles(self, walk: list[int]) -> None:
        """Only the short ones with no cycle inside, which are the cheapest to bar."""
        seen: dict[int, int] = {}
        free_from = 0
        for position, node in enumerate(walk):
            if (start := seen.get(node, -1)) >= free_from:
                free_from = start + 1
                if position - start <= MOST_NEIGHBOURS:
                    self._cycles[tuple(walk[start:position])] += 1
            seen[node] = position
