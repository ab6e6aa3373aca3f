"""The priced walks of `sop`, for hard instances."""

from hcp.problems.mpdtsp import model
from hcp.problems.mpdtsp.model import Data, State
from hcp.problems.routing.walks import Walks, cheapest_walk, rounded_up


def bound(data: Data, tables: Walks, state: State) -> int:
    if tables.unit == 0:
        return model.bound(data, tables, state)
    return rounded_up(cheapest_walk(tables, state.stage, state.place, state.unvisited))
