"""Each stop's Pareto set: the costs and memories that no label so far dominates.

Labels arrive in order of time, so one that costs no more and remembers no more dominates.
The scans have no early exit, so that they are vectorised. They return their work.
"""

from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.bound.labels.completions import HOPELESS

LONGEST = 8000
ANSWERS = 2**16


class ParetoSets(NamedTuple):
    costs: np.ndarray  # [stop, entry], oldest first; HOPELESS once beaten
    memories: np.ndarray
    size: np.ndarray
    settled: np.ndarray  # how many entries have departed
    tidied: np.ndarray  # the size when beaten entries were last removed
    ceiling: np.ndarray  # the cost with an empty memory, which dominates any other
    answers: np.ndarray  # [stop, hash]: a memory, and a cost from which it is dominated


def new_pareto_sets(stops: int, room: int) -> ParetoSets:
    """Empty, but for the label that starts at stop 0."""
    costs, memories = np.empty((2, stops, min(LONGEST, 24 + room // stops)), np.int64)
    size, settled, tidied = np.zeros((3, stops), np.int64)
    costs[0, 0], memories[0, 0], size[0] = 0, 0, 1
    answers = np.full((stops, 1 << (min(ANSWERS, room) // stops).bit_length(), 2), HOPELESS)
    return ParetoSets(costs, memories, size, settled, tidied, np.full(stops, HOPELESS), answers)


def is_dominated(pareto: ParetoSets, stop: int, cost: int, memory: int) -> tuple[bool, int]:
    if cost >= pareto.ceiling[stop]:
        return True, 0
    slot = _slot(pareto, memory)
    if (pareto.answers[stop, slot, 0] == memory) & (pareto.answers[stop, slot, 1] <= cost):
        return True, 10
    costs, memories = pareto.costs[stop], pareto.memories[stop]
    least = HOPELESS
    for entry in range(pareto.size[stop]):
        least = min(least, HOPELESS if memories[entry] & ~memory else costs[entry])
    pareto.answers[stop, slot, 0], pareto.answers[stop, slot, 1] = memory, least
    return least <= cost, 40 + pareto.size[stop] // 3


def admit(pareto: ParetoSets, stop: int, cost: int, memory: int) -> int:
    costs, memories, size = pareto.costs[stop], pareto.memories[stop], pareto.size[stop]
    for entry in range(size):
        beaten = (memory & ~memories[entry] == 0) & (cost <= costs[entry])
        costs[entry] = max(costs[entry], HOPELESS if beaten else -HOPELESS)
    costs[size], memories[size] = cost, memory
    pareto.size[stop] += 1
    slot = _slot(pareto, memory)
    pareto.answers[stop, slot, 0], pareto.answers[stop, slot, 1] = memory, cost
    if memory == 0:
        pareto.ceiling[stop] = cost
    return 40 + size // 3


def tidy(pareto: ParetoSets, stop: int) -> int:
    """Settle all entries. A set that is too large forgets some, which only weakens dominance."""
    costs, memories, size = pareto.costs[stop], pareto.memories[stop], pareto.size[stop]
    pareto.settled[stop] = size
    if size < pareto.tidied[stop] * 9 // 8 + 4:
        return 30
    kept = 0
    for entry in range(max(0, size - len(costs) // 2), size):
        costs[kept], memories[kept] = costs[entry], memories[entry]
        kept += costs[entry] < HOPELESS
    pareto.size[stop] = pareto.settled[stop] = pareto.tidied[stop] = kept
    return 30 + 2 * size


def scramble(bits: int) -> int:
    """28 well-mixed bits."""
    return (bits ^ bits >> 31) * 0x2545F4914F6CDD1D >> 36


def _slot(pareto: ParetoSets, memory: int) -> int:
    return scramble(memory) & pareto.answers.shape[1] - 1
