"""The arcs as a labelling sees them: in one direction, on a coarse clock, with their memories."""

from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.bound.arcs import Arcs
from hcp.problems.tsptw.bound.labels.ng_memory import Memories

# Columns of a network's arc. It is left by DUE and arrives no sooner than READY.
# A memory with the BLOCK bit cannot take it; any other becomes (memory & KEEP) | ADD.
HEAD, REDUCED, TRAVEL, READY, DUE, KEEP, ADD, BLOCK = range(8)


class Network(NamedTuple):
    """Routes run from stop 0 to a copy of the depot after the last stop.

    An arc's reduced cost is its weight less the multiplier of its tail. Backwards, the arcs are
    turned round and time is negated.
    """

    arcs: np.ndarray
    rows: np.ndarray  # each arc's row in the Arcs that it came from
    first: np.ndarray  # a stop's arcs are arcs[first[stop]:first[stop + 1]]
    multipliers: np.ndarray
    start: int
    end: int


def build_network(
    arcs: Arcs,
    weight: np.ndarray,
    travel: np.ndarray,
    multipliers: np.ndarray,
    memories: Memories,
    backwards: bool,
) -> Network:
    """`weight` and `travel` are by arc; all times are in ticks of the coarse clock."""
    size = len(memories.bit)
    tail, head, ready, due = arcs
    if backwards:
        tail, head, ready, due = head, tail, -due, -ready
    rows = np.argsort(tail.astype(np.uint16), kind="stable")
    columns = [np.where(head == 0, size, head), weight - multipliers[tail], travel, ready, due]
    return Network(
        arcs=np.column_stack([*columns, *memories.masks(tail, head)]).take(rows, axis=0),
        rows=rows,
        first=np.searchsorted(tail[rows], np.arange(size + 2)),
        multipliers=multipliers,
        start=int(np.minimum(ready - travel, due)[tail == 0].min()),
        end=int(np.maximum(ready, due + travel).max()),
    )
