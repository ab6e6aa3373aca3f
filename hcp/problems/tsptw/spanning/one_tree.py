"""The lightest 1-tree of a sparse graph, and the ascent of its penalties.

A 1-tree spans all nodes but 0, and joins 0 by two edges. Every tour is one. A node's penalty is
added to its edges and taken off twice, which changes no tour's weight. All sums are in integers.
"""

from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.spanning.clusters import Clusters, no_clusters, spread

FREE, TAKEN, BARRED = range(3)  # an edge's status
ABSENT = 2**62  # the weight of an edge, or of a 1-tree, that does not exist
HEAVIEST_TOUR = 2**59  # no weight or penalty exceeds one node's share of this
_UNSEEN, _JOINED = -1, -2


class Graph(NamedTuple):
    one: np.ndarray
    other: np.ndarray
    weight: np.ndarray
    status: np.ndarray
    first: np.ndarray  # a node's links run from its entry to the next
    links: np.ndarray  # rows of a neighbour and the edge to it, for the edges that are not barred
    usage: np.ndarray  # the share of the last ascent's 1-trees that had each edge


class Tree(NamedTuple):
    edge: np.ndarray  # to each node's parent. Node 1 is the root: entries 0 and 1 are node 0's
    rank: np.ndarray  # a parent's is lower
    excess: np.ndarray  # each node's degree, less 2
    heap: np.ndarray
    keys: np.ndarray  # by place in the heap
    place: np.ndarray
    trial: np.ndarray  # penalties
    direction: np.ndarray
    clusters: Clusters


class Pace(NamedTuple):
    steps: int
    first: float  # a step's length, as a share of Polyak's
    last: float
    momentum: float
    aim: float  # the most that a step expects to gain


def new_graph(size: int, one: np.ndarray, other: np.ndarray, weight: np.ndarray) -> Graph:
    count = len(one)
    first, links = np.zeros(size + 1, np.int64), np.zeros((2 * count, 2), np.int64)
    return Graph(one, other, weight, np.zeros(count, np.int8), first, links, np.zeros(count))


def new_tree(size: int) -> Tree:
    return Tree._make([*np.zeros((7, size), np.int64), np.zeros(size), no_clusters(size)])


@jit(allocates=False)
def ascend(graph: Graph, tree: Tree, penalties: np.ndarray, pace: Pace, target: int) -> int:
    """Subgradient steps until the weight passes `target`. Leaves the best penalties and 1-tree."""
    taken, most = _link(graph), HEAVIEST_TOUR // len(penalties)
    trial, direction = tree.trial, tree.direction
    for node in range(len(penalties)):
        trial[node], direction[node] = penalties[node], 0.0
    graph.usage[:] = 0.0
    best = -ABSENT
    for step in range(pace.steps):
        weight = _span(graph, tree, trial, taken)
        if weight == ABSENT:
            return ABSENT
        is_tour, norm = True, spread(tree.clusters, tree.excess)
        for node in range(len(trial)):
            graph.usage[tree.edge[node]] += 1 / pace.steps
            direction[node] = tree.clusters.shift[node] + pace.momentum * direction[node]
            is_tour &= tree.excess[node] == 0
        if weight > best or is_tour:
            best = weight
            for node in range(len(trial)):
                penalties[node] = trial[node]
        if is_tour or weight > target:
            return weight
        share = pace.first * (pace.last / pace.first) ** (step / pace.steps)
        length = share * min(target + 1 - best, pace.aim) / norm
        for node in range(len(trial)):
            change = int(min(max(length * direction[node], -most), most))
            trial[node] = min(max(trial[node] + change, -most), most)
    return _span(graph, tree, penalties, taken)


def _link(graph: Graph) -> int:
    """List each node's edges that are not barred. Returns how many are taken."""
    first, taken = graph.first, 0
    first[:] = 0
    for edge in range(len(graph.one)):
        taken += graph.status[edge] == TAKEN
        if graph.status[edge] != BARRED:
            first[graph.one[edge]] += 1
            first[graph.other[edge]] += 1
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for edge in range(len(graph.one)):
        if graph.status[edge] != BARRED:
            one, other = graph.one[edge], graph.other[edge]
            for node, neighbour in ((one, other), (other, one)):
                first[node] -= 1
                graph.links[first[node], 0], graph.links[first[node], 1] = neighbour, edge
    return taken


def _span(graph: Graph, tree: Tree, penalties: np.ndarray, taken: int) -> int:
    """Prim's method. The weight of the lightest 1-tree with all the taken edges, or ABSENT."""
    heap, keys, place = tree.heap, tree.keys, tree.place
    place[:] = _UNSEEN
    place[0] = _JOINED
    heap[0], waiting = 1, 1
    for rank in range(1, len(place)):
        if waiting == 0:
            return ABSENT
        node = heap[0]
        waiting -= 1
        _sink_last(heap, keys, place, waiting)
        place[node], tree.rank[node] = _JOINED, rank
        for link in range(graph.first[node], graph.first[node + 1]):
            neighbour, edge = graph.links[link, 0], graph.links[link, 1]
            at = place[neighbour]
            if at == _JOINED:
                continue
            key = graph.weight[edge] + penalties[node] + penalties[neighbour]
            key = -ABSENT if graph.status[edge] == TAKEN else key
            if at == _UNSEEN:
                at, waiting = waiting, waiting + 1
            elif key >= keys[at]:
                continue
            while at > 0 and key < keys[(at - 1) >> 1]:
                above = (at - 1) >> 1
                heap[at], keys[at], place[heap[above]] = heap[above], keys[above], at
                at = above
            heap[at], keys[at], place[neighbour], tree.edge[neighbour] = neighbour, key, at, edge
    if not _join_node_0(graph, tree.edge, penalties):
        return ABSENT
    tree.excess[:] = -2
    weight = 0
    for edge in tree.edge:
        weight += graph.weight[edge]
        taken -= graph.status[edge] == TAKEN
        tree.excess[graph.one[edge]] += 1
        tree.excess[graph.other[edge]] += 1
    for node in range(len(place)):
        weight += penalties[node] * tree.excess[node]
    return weight if taken == 0 else ABSENT


def _sink_last(heap: np.ndarray, keys: np.ndarray, place: np.ndarray, last: int) -> None:
    """Fill the top of the heap, and leave it without its last place."""
    node, key, at = heap[last], keys[last], 0
    while 2 * at + 1 < last:
        below = 2 * at + 1
        below += keys[below + 1] < keys[below]
        if keys[below] >= key:
            break
        heap[at], keys[at], place[heap[below]] = heap[below], keys[below], at
        at = below
    heap[at], keys[at], place[node] = node, key, at


def _join_node_0(graph: Graph, edges: np.ndarray, penalties: np.ndarray) -> bool:
    """Write its lightest edge and then the next. Returns whether it has two."""
    lightest = second = ABSENT
    for link in range(graph.first[0], graph.first[1]):
        neighbour, edge = graph.links[link, 0], graph.links[link, 1]
        key = -ABSENT if graph.status[edge] == TAKEN else graph.weight[edge] + penalties[neighbour]
        if key < lightest:
            lightest, second, edges[0], edges[1] = key, lightest, edge, edges[0]
        elif key < second:
            second, edges[1] = key, edge
    return second < ABSENT
