"""The relaxed routes that are nearly cheapest, as an explicit acyclic graph.

Paths that reach a stop with one memory at about the same time share a node, which keeps the time
of the most promising one. So the diagram is only a likeness of the routes, good for proposals.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.bound.labels.completions import HOPELESS, Completions, cheapest, least_at
from hcp.problems.tsptw.bound.labels.dominance import scramble
from hcp.problems.tsptw.bound.labels.network import (
    ADD,
    BLOCK,
    DUE,
    HEAD,
    KEEP,
    READY,
    REDUCED,
    TRAVEL,
    Network,
)

WORK_A_STEP = 10_000_000
FORGIVEN = 6  # each step forgives 1/6 of a path's excess, so that routes can stray here and there
# Columns of a node that has been reached. It gets its NUMBER when its edges are drawn.
STOP, TIME, MEMORY, SO_FAR, TO_GO, NUMBER, NEXT_IN_TICK, NEXT_IN_BUCKET = range(8)
START, END = 0, 1
NOW, REACHED, NODES, EDGES = range(4)


class Diagram(NamedTuple):
    """Edges lead to later nodes. Routes run from the first node to the last."""

    stop: np.ndarray
    first: np.ndarray  # a node's edges run from its entry to the next
    source: np.ndarray
    target: np.ndarray
    reduced: np.ndarray
    mark: np.ndarray  # a hash of the edge's stops and period, the same in later diagrams


class Scope(NamedTuple):
    """Which routes a diagram holds, by how much more they cost than the cheapest."""

    excess: int
    trodden_excess: int  # for the edges that earlier routes took
    trodden: np.ndarray  # by mark; its length is a power of two
    blur: int  # times that agree but for so many low bits are about the same
    edges: int  # at most


class Sheet(NamedTuple):
    diagram: Diagram
    reached: np.ndarray
    waiting: np.ndarray  # the first node of each tick
    buckets: np.ndarray  # a hash table of the nodes
    counters: np.ndarray


def draw(
    network: Network, completions: Completions, scope: Scope
) -> Generator[int, None, Diagram | None]:
    """None if it has too many edges."""
    size = len(network.multipliers)
    sheet = _new_sheet(network, completions.least[0, -1], scope.edges + size + 2)
    counters = sheet.counters
    while counters[NOW] < len(sheet.waiting):
        yield _draw(sheet, network, completions, scope)
        if counters[EDGES] > scope.edges:
            return None
    nodes, edges = counters[NODES], counters[EDGES]
    stop, first, source, target, reduced, mark = sheet.diagram
    stop[nodes], first[nodes : nodes + 2], sheet.reached[END, NUMBER] = size - 1, edges, nodes
    target = sheet.reached[: counters[REACHED], NUMBER].astype(np.uint32).take(target[:edges])
    return Diagram(
        stop[: nodes + 1], first[: nodes + 2], source[:edges], target, reduced[:edges], mark[:edges]
    )


def _new_sheet(network: Network, least: int, room: int) -> Sheet:
    reached = np.empty((room, 8), np.int64)
    reached[START] = 0, network.start, 0, 0, least, -1, -1, START
    waiting = np.full(network.end - network.start + 1, -1, np.int32)
    waiting[0] = START
    stop, first, source, target, mark = np.empty((5, room + 2), np.uint32)
    diagram = Diagram(stop, first, source, target, np.empty(room), mark)
    buckets = np.full(1 << room.bit_length() - 1, START, np.int32)
    counters = np.array([0, 2, 0, 0])
    return Sheet(diagram, reached, waiting, buckets, counters)


@jit(allocates=False)
def _draw(sheet: Sheet, network: Network, completions: Completions, scope: Scope) -> int:
    reached, waiting, counters, diagram = (
        sheet.reached,
        sheet.waiting,
        sheet.counters,
        sheet.diagram,
    )
    work = 0
    while work < WORK_A_STEP and counters[NOW] < len(waiting) and counters[EDGES] <= scope.edges:
        node = waiting[counters[NOW]]
        if node < 0:
            counters[NOW] += 1
            continue
        waiting[counters[NOW]] = reached[node, NEXT_IN_TICK]
        stop, number = reached[node, STOP], counters[NODES]
        reached[node, NUMBER], counters[NODES] = number, number + 1
        diagram.stop[number], diagram.first[number] = stop, counters[EDGES]
        reached[node, SO_FAR] -= _excess(reached, network, node) // FORGIVEN
        for arc in range(network.first[stop], network.first[stop + 1]):
            work += _follow(sheet, network, completions, scope, node, arc)
    return work


def _excess(reached: np.ndarray, network: Network, node: int) -> int:
    total = reached[node, SO_FAR] + reached[node, TO_GO] - network.multipliers[reached[node, STOP]]
    return total - reached[START, TO_GO]


def _follow(
    sheet: Sheet, network: Network, completions: Completions, scope: Scope, node: int, arc: int
) -> int:
    """Draw the edge from a node over an arc, if it is cheap enough. Returns the work."""
    reached, arcs = sheet.reached, network.arcs
    now, memory, head = reached[node, TIME], reached[node, MEMORY], arcs[arc, HEAD]
    time = max(now + arcs[arc, TRAVEL], arcs[arc, READY])
    cost = reached[node, SO_FAR] + arcs[arc, REDUCED]
    even = reached[START, TO_GO] - cost + network.multipliers[head]  # to go, for no excess
    least = least_at(completions, head, time)
    closed = (now > arcs[arc, DUE]) | (memory & arcs[arc, BLOCK] != 0)
    if closed | (least > even + scope.trodden_excess):
        return 6
    mark = _hash(reached[node, STOP], now >> scope.blur, head) & len(scope.trodden) - 1
    excess = scope.trodden_excess if scope.trodden[mark] else scope.excess
    spare = even + max(excess, _excess(reached, network, node))
    if least > spare:
        return 15
    target = END
    if head < len(network.multipliers) - 1:
        memory = memory & arcs[arc, KEEP] | arcs[arc, ADD]
        to_go = cheapest(completions, head, time, memory, spare)
        if to_go == HOPELESS:
            return 80
        target = _node_for(sheet, head, time, memory, scope.blur, time - network.start)
        gain = reached[target, SO_FAR] + reached[target, TO_GO] - cost - to_go
        if gain > 0 or (gain == 0 and time < reached[target, TIME]):
            reached[target, TIME], reached[target, SO_FAR] = time, cost
            reached[target, TO_GO] = to_go
    diagram, edge = sheet.diagram, sheet.counters[EDGES]
    diagram.source[edge], diagram.target[edge] = reached[node, NUMBER], target
    diagram.reduced[edge], diagram.mark[edge] = arcs[arc, REDUCED], mark
    sheet.counters[EDGES] += 1
    return 150


def _hash(stop: int, period: int, bits: int) -> int:
    return scramble(scramble(bits) + (period << 12 | stop))


def _node_for(sheet: Sheet, stop: int, time: int, memory: int, blur: int, tick: int) -> int:
    """A node like this whose edges are yet to be drawn, or else a new one."""
    reached, period = sheet.reached, time >> blur
    bucket = _hash(stop, period, memory) & len(sheet.buckets) - 1
    node = int(sheet.buckets[bucket])
    while node != START:
        same = (reached[node, MEMORY] == memory) & (reached[node, STOP] == stop)
        if same & (reached[node, TIME] >> blur == period) & (reached[node, NUMBER] < 0):
            return node
        node = reached[node, NEXT_IN_BUCKET]
    node, tick = sheet.counters[REACHED], max(tick, sheet.counters[NOW])
    sheet.counters[REACHED] += 1
    reached[node, STOP], reached[node, MEMORY], reached[node, NUMBER] = stop, memory, -1
    reached[node, SO_FAR], reached[node, TO_GO] = HOPELESS, 0
    reached[node, NEXT_IN_TICK], sheet.waiting[tick] = sheet.waiting[tick], node
    reached[node, NEXT_IN_BUCKET], sheet.buckets[bucket] = sheet.buckets[bucket], node
    return node
