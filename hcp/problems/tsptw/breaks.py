"""Several windows a stop, held as one long window with breaks in it."""

import numpy as np

from hcp.problems.tsptw.instance import NO_DEADLINE

NO_BREAKS = np.empty((0, 0, 2), np.int64)


def break_table(rows: np.ndarray, stops: np.ndarray, returns: bool) -> np.ndarray:
    """[place in `stops`, k]: the start and end of its k-th break, from rows of a stop and those.

    The depot, which is first, comes again at the end for the departure.
    """
    if not len(rows):
        return NO_BREAKS
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    ranks = np.arange(len(rows)) - np.searchsorted(rows[:, 0], rows[:, 0])
    table = np.full((len(stops), ranks.max() + 1, 2), NO_DEADLINE)
    table[rows[:, 0], ranks] = rows[:, 1:]
    table = table[[*stops, stops[0]]]
    if not returns:
        table[0] = NO_DEADLINE
    return table


def after_breaks(breaks: np.ndarray, stop: int, time: int) -> int:
    for pause in range(breaks.shape[1]):
        if breaks[stop, pause, 0] < time < breaks[stop, pause, 1]:
            time = breaks[stop, pause, 1]
    return time


def _next_close(breaks: np.ndarray, stop: int, time: int, deadline: int) -> int:
    for pause in range(breaks.shape[1]):
        if time <= breaks[stop, pause, 0]:
            return min(breaks[stop, pause, 0], deadline)
    return deadline


def least_duration(
    travel: np.ndarray,
    opens: np.ndarray,
    closes: np.ndarray,
    breaks: np.ndarray,
    last_departure: int,
    route: np.ndarray,  # the customers, and then the depot
) -> int:
    """Of a whole route. Each round leaves so much later that some stop takes its next window."""
    least, departure, leaving = NO_DEADLINE, opens[0], len(opens)
    while departure <= last_departure:
        time, here, waited = departure, 0, 0
        room = _next_close(breaks, leaving, departure, last_departure) - departure
        for stop in route:
            arrival = time + travel[here, stop]
            time, here = after_breaks(breaks, stop, max(arrival, opens[stop])), stop
            if time > closes[stop]:
                return least
            waited += time - arrival
            room = min(room, _next_close(breaks, stop, time, closes[stop]) - time + waited)
        least = min(least, time - departure - min(waited, room))
        departure = after_breaks(breaks, leaving, departure + room + 1)
    return least
