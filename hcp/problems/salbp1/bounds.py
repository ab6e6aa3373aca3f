"""Without its precedences, a line is a packing of tasks into bins of one cycle."""

from collections.abc import Iterator

import hcp
from hcp.model.search import Search
from hcp.problems.binpacking.patterns import publish_prices
from hcp.problems.binpacking.scores import Scores, bins_needed, rounded_scores
from hcp.problems.salbp1.model import Data, State


def prepare(data: Data) -> Scores:
    return rounded_scores(data.time, data.cycle)


def candidates(data: Data, tables: Scores, state: State) -> hcp.Set:
    return state.ready


def bound(data: Data, tables: Scores, state: State) -> int:
    return bins_needed(tables, state.unassigned, state.work, state.idle, data.cycle)


def refine(data: Data, tables: Scores, search: Search[int]) -> Iterator[int]:
    yield from publish_prices(data.time, data.cycle, tables, search)
