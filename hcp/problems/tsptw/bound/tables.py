"""What the search reads at each state: the successors worth trying, and the bound."""

from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.bound.arcs import (
    NEVER,
    Arcs,
    Windows,
    cheapest_ends,
    empty_windows,
    precedences,
    timely_arcs,
    timely_legs,
    windows_of,
)
from hcp.problems.tsptw.bound.first_tables import list_arcs
from hcp.problems.tsptw.bound.labels.completions import (
    HOPELESS,
    NO_COMPLETIONS,
    Completions,
    cheapest,
)
from hcp.problems.tsptw.bound.labels.scaling import Weights, least_cost
from hcp.problems.tsptw.model import Data, State

SMALL = 500  # up to so many stops NumPy is quick enough, and saves loading compiled code
BITS_OF_BYTES = np.arange(256) >> np.arange(8)[:, None] & 1


class Successors(NamedTuple):
    first: np.ndarray  # a stop's arcs run from its entry to the next
    head: np.ndarray
    latest: np.ndarray
    before: np.ndarray  # [stop]: the words of the set of customers that must come before it


class Routes(NamedTuple):
    """The cheapest relaxed ways to end a tour. Empty until the relaxation has been solved."""

    completions: Completions
    tick: int  # 0 where the clock counts stops
    first: np.ndarray  # what a stop remembers runs from its entry to the next
    remembered: np.ndarray
    bit: np.ndarray
    weights: Weights


class Tables(NamedTuple):
    successors: Successors
    sums: np.ndarray  # [byte of a set, its value]: the sum of those stops' multipliers
    leaving: np.ndarray  # without routes: what each stop adds as the current one
    routes: Routes


_NONE = np.empty(0, np.int64)
NO_ROUTES = Routes(NO_COMPLETIONS, 0, _NONE, _NONE, _NONE, Weights(1, 0, 0))


def prepare(data: Data) -> Tables:
    size = len(data.open)
    if size <= SMALL:
        return simple_tables(data, data.reach, timely_arcs(data))
    usable = timely_legs(data)
    first = np.append(0, np.count_nonzero(usable, axis=1).cumsum())
    heads, latest = np.empty((2, first[-1]), np.int64)
    given, windows = Windows(data.open, data.close), empty_windows(size)
    shares = np.full((2, size), NEVER)
    list_arcs(usable, (data.cost, data.travel), given, (heads, latest), windows, shares)
    before = _words_before(data.reach, windows)
    before = before if before.any() else np.empty((size, 0), np.int64)  # nothing to read
    return _with_cheapest_ends(Successors(first, heads, latest, before), *shares % NEVER)


def candidates(data: Data, tables: Tables, state: State, out: np.ndarray) -> int:
    successors, count = tables.successors, 0
    for arc in range(successors.first[state.stop], successors.first[state.stop + 1]):
        head = successors.head[arc]
        if (head in state.unvisited) & (state.time <= successors.latest[arc]):
            missing = 0
            for word in range(successors.before.shape[1]):
                missing |= successors.before[head, word] & state.unvisited.word(word)
            out[count] = head
            count += missing == 0
    return count


def bound(data: Data, tables: Tables, state: State) -> int:
    """The unvisited stops' multipliers, and the cheapest relaxed ending at reduced costs."""
    total, routes = 0, tables.routes
    for word in range(len(tables.sums) // 8):
        bits = state.unvisited.word(word)
        if bits != 0:
            for byte in range(8):
                total += tables.sums[8 * word + byte, bits >> 8 * byte & 255]
    if len(routes.first) == 0:
        return total + tables.leaving[state.stop]
    visited = 0
    for entry in range(routes.first[state.stop], routes.first[state.stop + 1]):
        visited |= 0 if routes.remembered[entry] in state.unvisited else routes.bit[entry]
    time = state.time // routes.tick if routes.tick else state.stage
    ending = cheapest(routes.completions, state.stop, time, visited, HOPELESS)
    return HOPELESS if ending == HOPELESS else least_cost(routes.weights, total + ending)


def simple_tables(data: Data, reach: np.ndarray, arcs: Arcs) -> Tables:
    """Tables whose bound is the cheapest way out of each stop, and what entering adds to that."""
    leaving, entering = cheapest_ends(arcs, data.cost[arcs.tail, arcs.head], len(data.open))
    return _with_cheapest_ends(successors_of(reach, arcs), leaving, entering)


def _with_cheapest_ends(arcs: Successors, leaving: np.ndarray, entering: np.ndarray) -> Tables:
    return Tables(arcs, byte_sums(leaving + entering), leaving + entering[0], NO_ROUTES)


def successors_of(reach: np.ndarray, arcs: Arcs) -> Successors:
    first = np.searchsorted(arcs.tail, np.arange(len(reach) + 1))
    before = _words_before(reach, windows_of(arcs, len(reach)))
    return Successors(first, arcs.head, arcs.latest, before)


def _words_before(reach: np.ndarray, windows: Windows) -> np.ndarray:
    size = len(reach)
    before = np.zeros((size, -size // 64 * -64), np.bool_)
    before[:, :size] = precedences(reach, windows)
    return np.packbits(before, axis=1, bitorder="little").view("<i8")


def byte_sums(multipliers: np.ndarray) -> np.ndarray:
    padded = np.zeros(-len(multipliers) // 64 * -64, np.int64)
    padded[: len(multipliers)] = multipliers
    return padded.reshape(-1, 8) @ BITS_OF_BYTES
