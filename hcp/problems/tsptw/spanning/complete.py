"""All usable legs as an undirected graph, in which every tour is a cycle that weighs no more.

A stop whose legs differ by direction is split into a node to leave and a node to enter, and the
edge between those twins is always taken. That is no stop, the depot alone, or every stop.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.bound.labels.scaling import Weights, least_cost
from hcp.problems.tsptw.legs import cheapest_in_rows, is_symmetric, row_blocks
from hcp.problems.tsptw.spanning.one_tree import ABSENT, HEAVIEST_TOUR, TAKEN, Graph, new_graph

NEIGHBOURS = 6
ROOM_FOR_PENALTIES = 3  # bits


class Complete(NamedTuple):
    """Stop s is left by node s. If it is split, it is entered by node s + stops."""

    matrix: np.ndarray  # [a node, another less `offset`]
    offset: int  # the stops if all are split, else 0
    stops: int
    weights: Weights
    base: int  # what every tour costs beyond the matrix

    def weight_below(self, cost: int) -> int:
        """The most that a cheaper tour can weigh."""
        return max(self.weights.below(cost - self.base), -1)

    def least_cost(self, weight: int) -> int:
        return max(least_cost(self.weights, weight) + self.base, 0)

    @property
    def size(self) -> int:
        return len(self.matrix) + self.offset

    def graph(self, pairs: np.ndarray) -> Graph:
        """The edges among these pairs of nodes that exist, and those between twins."""
        split = np.arange(self.size - self.stops)
        pairs = np.sort(np.vstack([pairs, np.column_stack([split, split + self.stops])]))
        one, other = np.divmod(np.unique(pairs[:, 0] * self.size + pairs[:, 1]), self.size)
        is_twin = other - one == self.stops
        weight = np.where(is_twin, 0, self.matrix[one, other - self.offset])
        exists = weight < ABSENT
        graph = new_graph(self.size, one[exists], other[exists], weight[exists])
        graph.status[is_twin[exists]] = TAKEN
        return graph

    def all_pairs(self) -> np.ndarray:
        usable = self.matrix < ABSENT
        return np.argwhere(usable if self.offset else np.triu(usable)) + np.array([0, self.offset])

    def pairs_of(self, actions: np.ndarray) -> np.ndarray:
        heads = np.append(actions, 0)
        heads += self.stops * (heads < self.size - self.stops)
        return np.column_stack([np.append(0, actions), heads])

    def near_pairs(self) -> Generator[int, None, np.ndarray]:
        pairs = []
        for is_entering in range(1 + bool(self.offset)):
            side = self.matrix.T if is_entering else self.matrix
            near = yield from cheapest_in_rows(side, NEIGHBOURS)
            ends = [np.arange(len(near)).repeat(near.shape[1]), near.ravel()]
            pairs.append(np.column_stack(ends[::-1] if is_entering else ends))
        return np.vstack(pairs) + np.array([0, self.offset])

    def lightest_pairs(self, penalties: np.ndarray) -> np.ndarray:
        """The edges of a lightest 1-tree. Any graph that has them has no lighter one."""
        parent = np.ones(self.size, np.int64)
        _span_densely(self.matrix, self.offset, self.stops, penalties, parent)
        at_0 = self.offset + np.argsort(self.matrix[0] + penalties[self.offset :])[:2]
        spanning = np.column_stack([np.arange(self.size), parent])[2:]
        return np.vstack([spanning, np.column_stack([np.zeros_like(at_0), at_0])])

    def tour_of(self, pairs: np.ndarray) -> np.ndarray:
        """The customers along a cycle through all nodes, in one of its two directions."""
        ends = pairs.ravel()
        neighbours = pairs[:, ::-1].ravel()[ends.argsort()].reshape(-1, 2).tolist()
        nodes = [0, min(neighbours[0])]
        while len(nodes) < self.size:
            nodes.append(sum(neighbours[nodes[-1]]) - nodes[-2])
        return np.array([node for node in nodes if 0 < node < self.stops])


def complete_graph(
    cost: np.ndarray, usable: np.ndarray, ceiling: int
) -> Generator[int, None, Complete]:
    """Legs above the ceiling count as that much. Yields its work."""
    stops = len(cost)
    cost, base, is_directed = yield from _without_fixed_parts(cost, usable)
    is_depot_directed = (usable[0] != usable[:, 0]) | usable[0] & (cost[0] != cost[:, 0])
    side = stops + int(not is_directed and is_depot_directed.any())
    heaviest = HEAVIEST_TOUR // (2 * stops if is_directed else side)
    weights = yield from _weights(cost, usable, ceiling - base, heaviest)
    matrix = np.empty((side, side), np.int64)
    matrix[stops:] = matrix[:, stops:] = ABSENT
    for rows in row_blocks(stops):
        units = np.minimum(cost[rows] // weights.unit, heaviest >> weights.shift)
        matrix[rows, :stops] = np.where(usable[rows], units << weights.shift, ABSENT)
        yield 8 * units.size
    if side > stops:
        matrix[:, stops], matrix[:, 0] = matrix[:, 0], ABSENT
    for rows in () if is_directed else row_blocks(side):
        matrix[rows] = np.minimum(matrix[rows], matrix[:, rows].T)
        yield 5 * matrix[rows].size
    return Complete(matrix, stops * is_directed, stops, weights, base)


def _without_fixed_parts(
    cost: np.ndarray, usable: np.ndarray
) -> Generator[int, None, tuple[np.ndarray, int, bool]]:
    """Take an amount off all legs out of each stop, if possible so that they become symmetric, as
    when costs include service. Returns the legs, the sum taken off, and whether they are not."""
    most = np.where(usable.any(axis=1), cost.min(axis=1, where=usable, initial=ABSENT), 0)
    yield 3 * cost.size
    hub = 1 + int(np.count_nonzero(usable & usable.T, axis=1)[1:].argmax())
    is_known = usable[hub] & usable[:, hub]
    is_known[hub] = True
    parts = np.where(is_known, cost[:, hub] - cost[hub], 0)
    parts = np.minimum(parts + (most - parts)[1:][is_known[1:]].min(), most)
    yield 3 * cost.size
    rest = cost - parts[:, None]
    yield 3 * cost.size
    if (yield from is_symmetric(rest, usable)):
        return rest, sum(parts.tolist()), False
    return np.subtract(cost, most[:, None], out=rest), sum(most.tolist()), True


def _weights(
    cost: np.ndarray, usable: np.ndarray, ceiling: int, heaviest: int
) -> Generator[int, None, Weights]:
    """As fine as fits. Costs are rounded down only if the dearest is too heavy as it is."""
    grain = dearest = 0
    for rows in row_blocks(len(cost)):
        legs = cost[rows][usable[rows]]
        grain = 1 if grain == 1 else int(np.gcd.reduce(legs, initial=grain))
        dearest = int(legs.max(initial=dearest))
        yield 10 * legs.size
    grain = max(grain, 1)
    units = max(min(dearest, ceiling) // grain, 1)
    unit = grain << ((units - 1) // heaviest).bit_length()
    shift = max((heaviest // units).bit_length() - 1 - ROOM_FOR_PENALTIES, 0)
    return Weights(unit, shift, 2**60 // unit)


@jit
def _span_densely(
    matrix: np.ndarray, offset: int, stops: int, penalties: np.ndarray, parent: np.ndarray
) -> None:
    """Prim's method from node 1, without node 0. A node that no edge reaches gets a non-edge."""
    keys, waiting = np.full(len(parent), ABSENT), np.arange(2, len(parent))
    for node in range(len(parent)):
        parent[node] = (node + stops) % len(parent) if offset else node
    node = 1
    for count in range(len(waiting), 0, -1):
        nearest, least = 0, ABSENT
        for at in range(count):
            other = waiting[at]
            low, high = min(node, other), max(node, other)
            if high - low == stops:
                keys[other], parent[other] = -ABSENT, node
            elif offset == 0 or low < offset <= high:
                weight = matrix[low, high - offset] if offset else matrix[node, other]
                key = weight + penalties[node] + penalties[other]
                if key < keys[other] and weight < ABSENT:
                    keys[other], parent[other] = key, node
            if keys[other] < least:
                nearest, least = at, keys[other]
        node = waiting[nearest]
        for at in range(nearest + 1, count):  # in order, so that rows are read from left to right
            waiting[at - 1] = waiting[at]
