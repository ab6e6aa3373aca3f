"""Which bound and which helpers of the search suit an instance's objective and windows."""

from collections.abc import Iterator

from hcp.model.search import Search
from hcp.problems.tsptw import large
from hcp.problems.tsptw.bound.labels.completions import HOPELESS
from hcp.problems.tsptw.bound.tables import Tables
from hcp.problems.tsptw.bound.tables import bound as least_travel
from hcp.problems.tsptw.by_time.proving import refine_by_time
from hcp.problems.tsptw.model import DEPOT, Data, State

MANY_STOPS = 250


def bound(data: Data, tables: Tables, state: State) -> int:
    """By time it is of the whole route, since the last stage has the only reward."""
    travel = least_travel(data, tables, state)
    if not data.by_time or travel >= HOPELESS:
        return travel
    return max(state.taken[0] + travel, _earliest_end(data, state) - state.leave_by[0])


def _earliest_end(data: Data, state: State) -> int:
    end = state.time
    if state.time >= data.last_opening and len(data.open) > MANY_STOPS:
        return end  # no wait is left, and a look at each stop would make a pass cubic
    for stop in state.unvisited:
        start = max(state.time + data.reach[state.stop, stop], data.open[stop])
        end = max(end, start + data.reach[stop, DEPOT])
    return end


def refine(data: Data, tables: Tables, search: Search[int]) -> Iterator[int | None]:
    if data.by_time:
        yield from refine_by_time(data, tables, search, large.refine)
    else:
        yield from large.refine(data, tables, search)


def improve(data: Data, tables: Tables, search: Search[int]) -> Iterator[int | None]:
    """By time, it offers tours that travel little."""
    yield from large.improve(data, tables, search)
