"""What a policy reads about each move: the move itself, and how the tour could go on after it.

The next stops are taken in two orders, by deadline and by opening. For each order, the features
tell whether they fit as they stand, and what a route built by cheapest insertion costs. All is
measured in mean legs among those stops, so a policy carries over to any size and unit.
"""

import numpy as np

from hcp.problems.tsptw.learning.insertion import chain_slack, gather, insert_all
from hcp.problems.tsptw.model import Data, State, start_at

PLANNED = 12  # stops that a route is built through
SEEN = 20  # the stops past the planned ones are only checked for lateness

_OF_MOVE = ("leg", "extra_leg", "wait", "later_start", "own_slack", "best_plan_extra_cost")
_OF_ORDER = (
    "rank",
    "chain_slack",
    "chain_fits",
    "plan_extra_cost",
    "plan_lateness",
    "plan_later_end",
    "slack_after_plan",
    "plan_fits",
)
FEATURES = (
    *_OF_MOVE,
    *(f"{name}_by_{order}" for order in ("deadline", "opening") for name in _OF_ORDER),
    "plan_is_whole",
)
LEG, EXTRA_LEG, WAIT, LATER_START, OWN_SLACK, BEST_PLAN = range(len(_OF_MOVE))
RANK, CHAIN_SLACK, CHAIN_FITS, COST, LATENESS, END, SLACK_AFTER, FITS = range(len(_OF_ORDER))
BY_DEADLINE, BY_OPENING, WHOLE = len(_OF_MOVE), len(_OF_MOVE) + len(_OF_ORDER), len(FEATURES) - 1

# Added to the cost of a late plan, in mean legs, where the best plan of a move is chosen.
LATE_PLAN = 3.0


def features(data: Data, state: State, offered: np.ndarray, out: np.ndarray) -> None:
    scratch = np.empty((4, SEEN), np.int64)
    count = gather(data.by_deadline[state.urgent :], state, scratch[0])
    gather(data.by_opening, state, scratch[1])
    urgent, opening = scratch[0, :count], scratch[1, :count]
    per_cost = _per_mean_leg(data.cost, state.stop, urgent)
    per_time = _per_mean_leg(data.travel, state.stop, urgent)
    for index in range(len(offered)):
        stop, row = np.int64(offered[index]), out[index]
        arrival = state.time + data.travel[state.stop, stop]
        start = start_at(data, state, offered[index])
        row[LEG] = row[EXTRA_LEG] = data.cost[state.stop, stop] * per_cost
        row[WAIT] = (start - arrival) * per_time
        row[LATER_START] = (start - state.time) * per_time
        row[OWN_SLACK] = (data.close[stop] - start) * per_time
        row[WHOLE] = count <= PLANNED
        row[BEST_PLAN] = np.inf
        route, begin = scratch[2], scratch[3]
        route[0], begin[0] = stop, start
        for stops, first in ((urgent, BY_DEADLINE), (opening, BY_OPENING)):
            plan = row[first:]
            _look_ahead(data, state, stops, route, begin, per_cost, per_time, plan)
            row[BEST_PLAN] = min(row[BEST_PLAN], plan[COST] + LATE_PLAN * (1 - plan[FITS]))
    for column in (EXTRA_LEG, LATER_START, BEST_PLAN):
        _subtract_least(out, column)
    for first in (BY_DEADLINE, BY_OPENING):
        _subtract_least(out, first + COST)
        _subtract_least(out, first + END)
    _squash(out)


def _look_ahead(
    data: Data,
    state: State,
    stops: np.ndarray,
    route: np.ndarray,
    begin: np.ndarray,
    per_cost: float,
    per_time: float,
    out: np.ndarray,
) -> None:
    """The features of one order, for the move to route[0]."""
    move = route[0]
    rank = 0
    while rank < len(stops) and stops[rank] != move:
        rank += 1
    slack = chain_slack(data, move, begin[0], stops, move)
    length, cost, lateness = insert_all(data, stops[:PLANNED], len(stops) <= PLANNED, route, begin)
    end = begin[length - 1]
    slack_after = chain_slack(data, route[length - 1], end, stops[PLANNED:], move)
    out[RANK] = rank / 2
    out[CHAIN_SLACK] = slack * per_time
    out[CHAIN_FITS] = slack >= 0
    out[COST] = (data.cost[state.stop, move] + cost) * per_cost
    out[LATENESS] = 4 * lateness * per_time
    out[END] = (end - state.time) * per_time
    out[SLACK_AFTER] = slack_after * per_time
    out[FITS] = lateness == 0 and slack_after >= 0


def _per_mean_leg(matrix: np.ndarray, here: int, stops: np.ndarray) -> float:
    total = 0
    for stop in stops:
        total += matrix[here, stop]
        here = stop
    return len(stops) / max(total, 1)


def _subtract_least(out: np.ndarray, column: int) -> None:
    least = out[0, column]
    for index in range(len(out)):
        least = min(least, out[index, column])
    for index in range(len(out)):
        out[index, column] -= least


def _squash(out: np.ndarray) -> None:
    """Keep small values nearly as they are, and bring all within ±4."""
    for index in range(len(out)):
        for column in range(out.shape[1]):
            value = min(out[index, column], np.float32(1e6))
            out[index, column] = np.float32(4) * value / (np.float32(2) + abs(value))


def estimate(data: Data, state: State) -> int:
    """The cost of finishing the tour by cheapest insertion, late or not. By time, of all of it."""
    scratch = np.empty((3, len(data.open)), np.int64)
    count = gather(data.by_deadline, state, scratch[0])
    scratch[1, 0], scratch[2, 0] = state.stop, state.time
    length, cost, _ = insert_all(data, scratch[0, :count], True, scratch[1], scratch[2])
    if not data.by_time or count == 0:
        return 0 if data.by_time else cost
    end = scratch[2, length - 1] + data.cost[scratch[1, length - 1], 0]
    return max(state.taken[0] + cost, end - state.leave_by[0])
