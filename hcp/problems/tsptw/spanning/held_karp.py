"""The 1-tree bound as slices of `refine`: an ascent, and then branching if it could finish."""

import math
from collections.abc import Generator
from itertools import pairwise

import numpy as np

from hcp.model.search import Search
from hcp.problems.tsptw.bound.arcs import usual
from hcp.problems.tsptw.bound.labels.completions import HOPELESS
from hcp.problems.tsptw.legs import Offer
from hcp.problems.tsptw.spanning.branching import branch, new_stack
from hcp.problems.tsptw.spanning.clusters import clusters_of
from hcp.problems.tsptw.spanning.complete import Complete
from hcp.problems.tsptw.spanning.elimination import fix_by_weight
from hcp.problems.tsptw.spanning.one_tree import (
    ABSENT,
    BARRED,
    HEAVIEST_TOUR,
    Graph,
    Pace,
    ascend,
    new_tree,
)

ROUNDS, STEPS_A_ROUND, FIRST_SHARE, LAST_SHARE, MOMENTUM = 16, 100, 0.5, 0.002, 0.85
# A round is repeated while it gains this share of the gap, or missing edges cost it as much.
SETTLED, MOST_REPEATS = 0.02, 20
AIM = 0.1  # steps aim at the best tour, but no further than this many usual edges a stop
EXACTLY = Pace(0, 1.0, 1.0, 0.0, 0.0)
BRANCH_PACE = Pace(30, 1.5, 0.3, 0.5, math.inf)
MOST_BRANCHING_STOPS, MOST_EDGES = 300, 4000
MOST_MISSES = 1000  # light cycles that are no better tour, as when they are late
SLICE, EDGES_A_SLICE = 10_000_000, 12_000
PATIENCE = 20_000_000_000  # branching keeps its full share of the work for this long
RESTART = 0.8  # branching starts afresh once a better tour leaves this share of the gap


class HeldKarp:
    def __init__(self, complete: Complete, search: Search[int], offer: Offer) -> None:
        self._complete, self._search, self._offer = complete, search, offer
        self._tree = new_tree(complete.size)
        self._penalties = np.zeros(complete.size, np.int64)
        self._bound = -ABSENT  # the weight of the lightest 1-tree of all, with those penalties

    @property
    def _target(self) -> int:
        """The most that a better tour can weigh."""
        best = self._search.best
        return HEAVIEST_TOUR if best is None else self._complete.weight_below(best)

    @property
    def _gap(self) -> int:
        return self._target - self._bound

    def run(self) -> Generator[int, None, bool]:
        """Yields its work, and returns whether it has proved all that there is to prove."""
        yield from self._ascend()
        search = self._search
        if search.constrained or self._complete.stops > MOST_BRANCHING_STOPS:
            return self._gap < 0
        while self._gap >= 0:
            gap = self._gap
            if (yield from self._branch()):
                return True
            if self._gap > RESTART * gap:
                return False
            yield from self._ascend()
        search.prove(HOPELESS)
        return True

    def _prove(self, weight: int) -> None:
        is_beyond = weight > self._target
        self._search.prove(HOPELESS if is_beyond else self._complete.least_cost(weight))

    def _ascend(self) -> Generator[int, None, None]:
        """Climb on a sparse graph. After each round a dense pass proves it, or adds edges."""
        complete, penalties = self._complete, self._penalties.copy()
        pairs = yield from complete.near_pairs()
        graph, _ = yield from self._price(pairs, penalties)
        edges, leg = self._tree.edge, usual(graph.weight)
        if self._gap >= 0 and not penalties.any():
            clusters = clusters_of(_pairs(graph)[edges], graph.weight[edges] / leg)
            self._tree = self._tree._replace(clusters=clusters)
        aim = AIM * complete.stops * leg
        for first, last in pairwise(np.geomspace(FIRST_SHARE, LAST_SHARE, ROUNDS + 1)):
            for _ in range(MOST_REPEATS):
                if (gap := min(self._gap, aim)) <= 0 or not self._tree.excess.any():
                    return  # no 1-tree can be heavier than a tour
                before, slices = self._bound, 1 + len(graph.one) // EDGES_A_SLICE
                pace = Pace(STEPS_A_ROUND // slices + 1, first, last, MOMENTUM, aim)
                for _ in range(slices):
                    hoped = ascend(graph, self._tree, penalties, pace, self._target)
                    yield pace.steps * 35 * len(graph.one)
                graph, weight = yield from self._price(_pairs(graph), penalties)
                if max(hoped - weight, weight - before) < SETTLED * gap:
                    break

    def _price(
        self, pairs: np.ndarray, penalties: np.ndarray
    ) -> Generator[int, None, tuple[Graph, int]]:
        complete, parts = self._complete, [pairs, self._complete.lightest_pairs(penalties)]
        if (actions := self._search.actions) is not None:
            parts.append(complete.pairs_of(actions))  # a graph with no tour has no highest bound
        graph = complete.graph(np.vstack(parts))
        weight = ascend(graph, self._tree, penalties, EXACTLY, 0)
        if weight > self._bound:
            self._bound, self._penalties = weight, penalties.copy()
            self._prove(weight)
        yield 2 * complete.size**2 + 200 * len(graph.one) + 200_000
        return graph, weight

    def _useful_edges(self) -> Graph:
        graph = self._complete.graph(self._complete.all_pairs())
        weight = ascend(graph, self._tree, self._penalties, EXACTLY, 0)
        fix_by_weight(graph, self._tree, self._penalties, self._target - weight)
        return self._complete.graph(_pairs(graph)[graph.status != BARRED])

    def _branch(self) -> Generator[int, None, bool]:
        """Whether it finished. It gives up on a far better tour, or on too many misses or edges."""
        search, tree, gap = self._search, self._tree, self._gap
        graph = self._useful_edges()
        yield 200 * self._complete.matrix.size
        edges = len(graph.one)
        if edges > MOST_EDGES or edges * (edges + 8 * self._complete.size) > search.memory:
            return False
        stack, height = new_stack(graph, self._penalties, self._bound), 1
        total = misses = 0
        while misses < MOST_MISSES and self._gap >= RESTART * gap:
            height, work, is_tour = branch(
                graph, tree, stack, height, BRANCH_PACE, self._target, SLICE
            )
            if is_tour:
                best, tour = search.best, self._complete.tour_of(_pairs(graph)[tree.edge])
                self._offer(tour)
                self._offer(tour[::-1])
                misses += search.best == best
                work += 200_000
            self._prove(lowest := int(stack.bound[:height].min(initial=ABSENT)))
            if lowest > self._target:
                return True
            if (total := total + work) > PATIENCE:
                search.report_gap(self._target - lowest)
            yield work
        return False


def _pairs(graph: Graph) -> np.ndarray:
    return np.column_stack([graph.one, graph.other])
