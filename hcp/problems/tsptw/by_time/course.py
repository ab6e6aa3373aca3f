"""The stops as one pass of labelling sees them: within a frame of time, forwards or backwards."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.bound.arcs import (
    Arcs,
    cheapest_ends,
    narrow,
    precedences,
    serves_all,
    windows_of,
)
from hcp.problems.tsptw.model import DEPOT, Data

MOST_STOP_TESTS = 50_000_000  # beyond, the arcs are not narrowed again for each frame
SWEEPS = 4


class Frame(NamedTuple):
    """When a route may leave and when it may end. One that ends sooner waits."""

    first_departure: int
    last_departure: int
    first_end: int
    last_end: int


class Course(NamedTuple):
    """Backwards, the legs are reversed and the times negated, so one labelling serves both ways.

    Stop 0 is where the pass finishes. Where it starts has the last row of `windows`.
    """

    travel: np.ndarray
    reach: np.ndarray
    windows: np.ndarray  # [stop, k]: its k-th opening and close; some close before they open
    first: np.ndarray  # a stop's arcs run from its entry to the next
    head: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    before: np.ndarray  # [stop]: the words of the set of customers that must come before it
    leaving: np.ndarray  # no arc is quicker than its tail's `leaving` and its head's `entering`
    entering: np.ndarray
    due: np.ndarray  # each stop's deadline and `leaving`
    by_due: np.ndarray  # the customers
    lead: np.ndarray  # no stop's `due` is further than this from when it must be set out for
    salt: np.ndarray  # [0, stop] hashes it as a member of a set, and [1, stop] as the current one


def windows_within(data: Data, opens: np.ndarray, closes: np.ndarray) -> np.ndarray:
    """[stop, k]: the parts between its breaks. The last row is for the departure."""
    windows = np.empty((len(opens), data.breaks.shape[1] + 1, 2), np.int64)
    windows[:, 0, 0], windows[:, -1, 1] = opens, closes
    if data.breaks.size:
        windows[:, 1:, 0] = np.maximum(data.breaks[:, :, 1], opens[:, None])
        windows[:, :-1, 1] = np.minimum(data.breaks[:, :, 0], closes[:, None])
    return windows


def lay_out(
    data: Data, reach: np.ndarray, arcs: Arcs, frame: Frame, backwards: bool
) -> Generator[int, None, Course | None]:
    """None if the windows alone leave no route. `reach` may put twins in order."""
    size, opens, closes = len(data.open), data.open.copy(), data.close.copy()
    opens[DEPOT], closes[DEPOT] = frame.first_departure, frame.last_end
    if len(arcs.tail) * size <= MOST_STOP_TESTS:
        arcs = yield from narrow(data._replace(open=opens, close=closes), reach, arcs, SWEEPS)
    yield 300_000 + 100 * len(arcs.tail) + 20 * size**2
    if not serves_all(arcs, size):
        return None
    narrowed = windows_of(arcs, size)
    opens = np.append(narrowed.open, frame.first_departure)
    closes = np.append(narrowed.close, min(frame.last_departure, narrowed.close[DEPOT]))
    opens[DEPOT], closes[DEPOT] = max(frame.first_end, opens[DEPOT]), frame.last_end
    windows = windows_within(data, opens, np.minimum(closes, frame.last_end))
    before, travel, reach = precedences(reach, narrowed), data.travel, data.reach
    if backwards:
        windows = -windows[[size, *range(1, size), DEPOT], ::-1, ::-1]
        arcs = Arcs(arcs.head, arcs.tail, -arcs.latest, -arcs.earliest)
        arcs = arcs.select(np.argsort(arcs.tail, kind="stable"))
        before, travel, reach = before.T, travel.T, reach.T
    return _course(travel, reach, windows, arcs, before)


def _course(
    travel: np.ndarray, reach: np.ndarray, windows: np.ndarray, arcs: Arcs, before: np.ndarray
) -> Course:
    size = len(travel)
    leaving, entering = _shares(arcs, travel[arcs.tail, arcs.head], size)
    due = windows[:size, -1, 1] + leaving
    padded = np.zeros((size, -size // 64 * -64), np.bool_)
    padded[:, :size] = before
    fields = Course(
        travel=travel,
        reach=reach,
        windows=windows,
        first=np.searchsorted(arcs.tail, np.arange(size + 1)),
        head=arcs.head,
        earliest=arcs.earliest,
        latest=arcs.latest,
        before=np.packbits(padded, axis=1, bitorder="little").view("<i8"),
        leaving=leaving,
        entering=entering,
        due=due,
        by_due=1 + np.argsort(due[1:], kind="stable"),
        lead=(reach + leaving)[:, 1:].max(axis=1),
        salt=np.random.default_rng(0).integers(2**62, size=(2, size)),
    )
    return Course(*(np.array(field, np.int64, order="C") for field in fields))


def _shares(arcs: Arcs, times: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Taken from the tails first or from the heads first, whichever accounts for more."""
    by_tails = cheapest_ends(arcs, times, size)
    entering, leaving = cheapest_ends(arcs._replace(tail=arcs.head, head=arcs.tail), times, size)
    return max(by_tails, (leaving, entering), key=lambda shares: int(np.sum(shares)))
