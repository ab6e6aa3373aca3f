"""The bound of bin packing: rounded scores at first, and prices on a hard instance."""

from collections.abc import Iterator

from hcp.model.search import Search
from hcp.problems.binpacking.diving import offer_packings
from hcp.problems.binpacking.model import Data, State
from hcp.problems.binpacking.patterns import publish_prices
from hcp.problems.binpacking.scores import Scores, bins_needed, rounded_scores


def prepare(data: Data) -> Scores:
    return rounded_scores(data.weight, data.capacity)


def bound(data: Data, tables: Scores, state: State) -> int:
    return bins_needed(tables, state.unpacked, state.load, state.room, data.capacity)


def refine(data: Data, tables: Scores, search: Search[int]) -> Iterator[int]:
    yield from publish_prices(data.weight, data.capacity, tables, search)
    yield from offer_packings(data, search)
