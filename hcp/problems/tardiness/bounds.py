"""The tables of the search. They start empty, and a hard instance gets precedences and prices."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import hcp
from hcp.model.search import Search
from hcp.problems.tardiness.model import Data, State, cost
from hcp.problems.tardiness.precedences import find_precedences
from hcp.problems.tardiness.relaxation import PARTS, Relaxation, can_relax

_ITERATIONS_A_REPORT = 10


class Tables(NamedTuple):
    after: hcp.Sets  # the jobs that follow each
    price: np.ndarray
    rest: np.ndarray  # by time, or empty while there are no prices


def prepare(data: Data) -> Tables:
    count = len(data.duration)
    nothing = np.zeros(0, np.int64)
    return Tables(hcp.Sets(np.zeros((count, count), bool)), nothing, nothing)


def candidates(data: Data, tables: Tables, state: State, out: np.ndarray) -> int:
    """The jobs that precede none of the waiting, and any that may be forced."""
    count = 0
    for job in state.waiting:
        if data.due[job] >= state.time or tables.after[job].isdisjoint(state.waiting):
            out[count] = job
            count += 1
    return count


def bound(data: Data, tables: Tables, state: State) -> int:
    if len(tables.rest) == 0:
        return 0
    return max(0, tables.rest[state.time] + state.waiting.sum(tables.price) + PARTS - 1) // PARTS


def refine(data: Data, tables: Tables, search: Search[int]) -> Iterator[int]:
    search.report_gap(math.inf)
    yield 0
    schedule = np.arange(len(data.due))
    while _shift_jobs(data, schedule):
        yield 10 * len(schedule) ** 2
    search.offer(schedule[::-1].copy())
    before = np.zeros((len(schedule),) * 2, bool)
    if not search.constrained:
        yield from find_precedences(data, before)
        search.publish(tables := tables._replace(after=hcp.Sets(before)))
    if not can_relax(data):
        return
    relaxation = Relaxation(data, before, schedule)
    late = np.maximum(data.duration[schedule].cumsum() - data.due[schedule], 0)
    target = int(data.weight[schedule] @ late)

    def publish() -> None:
        search.publish(tables._replace(price=relaxation.price, rest=relaxation.rest))
        search.prove(-(-relaxation.value // PARTS))
        search.report_gap(min(target, search.best or target) - relaxation.value / PARTS)

    for iteration, work in enumerate(relaxation.ascend(search, target), start=1):
        if iteration % _ITERATIONS_A_REPORT == 0:
            publish()
        yield work
    publish()


@hcp.jit
def _shift_jobs(data: Data, schedule: np.ndarray) -> bool:
    """Move each job to its best place, and say whether any moved."""
    has_moved, finish = False, np.cumsum(data.duration[schedule])
    for place in range(len(schedule)):
        job, best, best_place = schedule[place], 0, place
        for way in (-1, 1):
            change, end = -cost(data, job, finish[place]), finish[place]
            for to in range(place + way, len(schedule) if way > 0 else -1, way):
                passed = schedule[to]
                change += cost(data, passed, finish[to] - way * data.duration[job])
                change -= cost(data, passed, finish[to])
                end += way * data.duration[passed]
                if change + cost(data, job, end) < best:
                    best, best_place = change + cost(data, job, end), to
        if best_place != place:
            way = 1 if best_place > place else -1
            for at in range(place, best_place, way):
                schedule[at], schedule[at + way] = schedule[at + way], job
            has_moved, finish = True, np.cumsum(data.duration[schedule])
    return has_moved
