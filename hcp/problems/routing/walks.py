"""The cheapest walk to the goal from every node and level, where each visit earns a price.

A *level* counts what a walk has used up: steps, load or time. A walk may repeat nodes, which keeps
the table small, but each node has a few *neighbours*, and a walk remembers a visit for as long as
it stays among nodes that have that neighbour. These are the ng-routes of Baldacci, Mingozzi and
Roberti (2011). A real path is such a walk, so at any prices the table gives a bound.
"""

from typing import NamedTuple

import numpy as np

import hcp

SCALE = 256  # prices and the table count in this fraction of a cost
MOST_NEIGHBOURS = 7
NO_WALK = 2**59  # or more: an entry without a walk starts at twice this, and prices move it little
HOPELESS = 2**61
NO_NODE = -1


class Network(NamedTuple):
    """Walks start at node 0, at its first level, and end on entering the goal."""

    cost: np.ndarray
    usable: np.ndarray
    step: np.ndarray  # the levels that an arc climbs: at least 1, unless it enters the goal
    first: np.ndarray  # each node's range of levels
    last: np.ndarray
    goal: int
    waits: bool  # a walk that comes too early moves up to the node's first level


class Walks(NamedTuple):
    """A node has a column of `cheapest` for each subset of its neighbours that is barred."""

    price: np.ndarray
    cheapest: np.ndarray  # by level and column
    column: np.ndarray  # each node's first
    neighbours: np.ndarray
    neighbour_count: np.ndarray
    levels: int
    unit: int  # of load or time in a level; 0 until `refine` has made a table


class Arcs(NamedTuple):
    """The usable arcs, node by node."""

    start: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    step: np.ndarray
    carried: np.ndarray  # what the head remembers of each memory at the tail; -1 if it is barred
    is_chosen: np.ndarray  # `fill` has found it the best from some level


def one_level(price: np.ndarray, rest: np.ndarray) -> Walks:
    """The table of a bound that is `rest` of the place plus the prices of the unvisited nodes."""
    size = len(price)
    neighbours, count = np.zeros((size, 0), np.int64), np.zeros(size, np.int64)
    return Walks(SCALE * price, SCALE * rest[None], np.arange(size + 1), neighbours, count, 1, 0)


def column_of(walks: Walks, place: int, nodes: hcp.Set, are_barred: bool) -> int:
    """Either these nodes are barred, or all the others are."""
    column = walks.column[place]
    for bit in range(walks.neighbour_count[place]):
        column += ((walks.neighbours[place, bit] in nodes) == are_barred) << bit
    return column


def cheapest_walk(walks: Walks, level: int, place: int, unvisited: hcp.Set) -> int:
    """With the prices of all unvisited nodes paid in advance, in units of `1 / SCALE`."""
    column = column_of(walks, place, unvisited, False)
    return walks.cheapest[level, column] + unvisited.sum(walks.price)


def rounded_up(scaled: int) -> int:
    return HOPELESS if scaled >= NO_WALK else (scaled + SCALE - 1) // SCALE


def arcs_of(network: Network, usable: np.ndarray, walks: Walks) -> Arcs:
    """The cheapest come first, so that `fill` can pass over most of the others."""
    tail, head = np.nonzero(usable)
    cost = SCALE * network.cost[tail, head]
    order = np.lexsort((cost - walks.price[head], tail))
    tail, head = tail[order], head[order]
    carried = np.zeros((len(head), 1 << walks.neighbour_count.max()), np.int8)
    _carry_memories(tail, head, walks.neighbours, walks.neighbour_count, carried)
    start = np.searchsorted(tail, np.arange(len(network.cost) + 1))
    is_chosen = np.zeros(len(head), bool)
    return Arcs(start, tail, head, cost[order], network.step[tail, head], carried, is_chosen)


@hcp.jit(allocates=False)
def _carry_memories(
    tail: np.ndarray, head: np.ndarray, neighbours: np.ndarray, count: np.ndarray, out: np.ndarray
) -> None:
    for arc in range(len(tail)):
        for bit in range(-1, count[tail[arc]]):  # first the tail itself, which is always known
            node = tail[arc] if bit < 0 else neighbours[tail[arc], bit]
            mark = -1 if bit >= 0 and node == head[arc] else 0
            for other in range(count[head[arc]]):
                mark |= (neighbours[head[arc], other] == node) << other
            if bit < 0:
                out[arc, 0] = mark
            else:
                for memory in range(1 << bit):
                    out[arc, memory + (1 << bit)] = out[arc, memory] | mark


def _arrival(network: Network, level: int, head: int) -> int:
    """The level at which a walk goes on from the head, or -1."""
    if level > network.last[head] or (level < network.first[head] and not network.waits):
        return -1
    return max(level, network.first[head])


@hcp.jit(allocates=False)
def fill(network: Network, arcs: Arcs, walks: Walks, via: int, onward: np.ndarray) -> int:
    """Computes `walks.cheapest` within each node's levels, and returns the work.

    A walk that enters the node `via` goes on by the table `onward`.
    """
    table, work = walks.cheapest, 0
    for level in range(len(table) - 1, -1, -1):
        for node in range(len(network.first)):
            if not network.first[node] <= level <= network.last[node]:
                continue
            row = table[level, walks.column[node] : walks.column[node + 1]]
            row[:] = worst = 2 * NO_WALK
            best_when_free = best_when_barred = -1
            work += 3 * (arcs.start[node + 1] - arcs.start[node])
            for arc in range(arcs.start[node], arcs.start[node + 1]):
                head = arcs.head[arc]
                arrival = _arrival(network, level + arcs.step[arc], head)
                if arrival < 0:
                    continue
                cost, column = arcs.cost[arc] - walks.price[head], walks.column[head]
                is_goal, source = head == network.goal, onward if head == via else table
                least = cost if is_goal else cost + source[arrival, column]
                if least >= worst or least >= NO_WALK:
                    continue
                best_when_free = arc if least < row[0] else best_when_free
                for memory in range(len(row)):
                    carried = arcs.carried[arc, memory]
                    if carried >= 0:
                        rest = 0 if is_goal else source[arrival, column + carried]
                        row[memory] = min(row[memory], cost + rest)
                if row[len(row) - 1] < worst:
                    worst, best_when_barred = row[len(row) - 1], arc
                work += 10 + 2 * len(row)
            for arc in (best_when_free, best_when_barred):
                if arc >= 0:
                    arcs.is_chosen[arc] = True
    return work


@hcp.jit(allocates=False)
def trace(network: Network, arcs: Arcs, walks: Walks, out: np.ndarray) -> int:
    """Writes the nodes of a cheapest walk, without its two ends, and returns their count."""
    node, level, memory, count = 0, network.first[0], 0, 0
    arc = arcs.start[0]
    while arc < arcs.start[node + 1]:
        head, carried = arcs.head[arc], arcs.carried[arc, memory]
        arrival = _arrival(network, level + arcs.step[arc], head)
        rest = walks.cheapest[level, walks.column[node] + memory] - arcs.cost[arc]
        arc += 1
        if arrival < 0 or carried < 0:
            continue
        if head == network.goal:
            if rest == 0:
                break
        elif rest + walks.price[head] == walks.cheapest[arrival, walks.column[head] + carried]:
            out[count] = head
            node, level, memory, count = head, arrival, carried, count + 1
            arc = arcs.start[node]
    return count
