"""The `refine` hook by time: ever wider passes, beside the bound on travel once they are slow."""

import math
from collections.abc import Callable, Iterator
from typing import cast

from hcp.model.search import Search
from hcp.problems.tsptw.bound.arcs import narrow, serves_all, timely_arcs
from hcp.problems.tsptw.bound.labels.completions import HOPELESS
from hcp.problems.tsptw.bound.symmetry import order_twins
from hcp.problems.tsptw.bound.tables import Tables
from hcp.problems.tsptw.by_time.course import MOST_STOP_TESTS
from hcp.problems.tsptw.by_time.passes import bytes_a_place
from hcp.problems.tsptw.by_time.questions import Inquiry
from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.obstacles import look_for_obstacle

FIRST_WIDTH, WIDENING, MOST_WIDTH = 16, 4, 2**17
MOST_ARCS = 320_000
HEAD_START = 600_000_000  # the passes' work before the bound on travel gets any
PASSES_SHARE = 2  # from then on, for each unit of that bound's work

Refiner = Callable[[Data, Tables, Search[int]], Iterator[int | None]]


class _Shared:
    """The search as the bound on travel sees it. Were its gap reported while the passes run, its
    stalling would take their share of the work away too."""

    def __init__(self, search: Search[int]) -> None:
        self._search, self.is_alone = search, False

    def __getattr__(self, name: str) -> object:
        return getattr(self._search, name)

    def report_gap(self, gap: float) -> None:
        if self.is_alone:
            self._search.report_gap(gap)


def refine_by_time(
    data: Data, tables: Tables, search: Search[int], refine_travel: Refiner
) -> Iterator[int | None]:
    """No route takes less than its legs do, so whatever bounds the travel bounds the time."""
    search.report_gap(math.inf)
    yield 0
    if search.best is None and (yield from look_for_obstacle(data.travel, data.open, data.close)):
        search.prove(HOPELESS)
        return
    shared = _Shared(search)
    travel, lead = refine_travel(data, tables, cast("Search[int]", shared)), -HEAD_START
    if len(tables.successors.head) <= MOST_ARCS:
        for work in _widen(data, search):
            yield work
            lead += work
            while lead > 0 and (spent := next(travel, None)) is not None:
                lead -= PASSES_SHARE * spent
                yield spent
    shared.is_alone = True
    yield from travel


def _widen(data: Data, search: Search[int]) -> Iterator[int]:
    size = len(data.open)
    reach, arcs = yield from order_twins(data, timely_arcs(data))
    if len(arcs.tail) * size <= MOST_STOP_TESTS:
        arcs = yield from narrow(data, reach, arcs, sweeps=5)
    if not serves_all(arcs, size):
        search.prove(HOPELESS)
        return
    inquiry, width = Inquiry(data, reach, arcs, search), FIRST_WIDTH
    widest = min(MOST_WIDTH, search.memory // bytes_a_place(size))
    while inquiry.taken.is_open:
        yield from inquiry.ask_all(width)
        if width >= widest:
            return
        width = min(WIDENING * width, widest)
