"""One pass over a course, stage by stage: exhaustive while the labels fit, and then a beam."""

from collections.abc import Callable, Generator

import numpy as np

from hcp.problems.tsptw.by_time.course import Course
from hcp.problems.tsptw.by_time.labels import (
    COUNT,
    DOMINATED,
    LEAVE_BY,
    NEXT_PARENT,
    PARENT,
    RANK,
    STOP,
    TIME,
    UNVISITED,
    Layer,
    best_ending,
    extend,
)

ROOM_A_PLACE = 8  # labels that a stage may hold, for each place in the beam
WORK_A_SLICE = 10_000_000
FEWEST_ENDINGS, LABELS_AN_ENDING = 8, 64


def bytes_a_place(size: int) -> int:
    """A label, its copies and its slots, and a step of its route in every stage."""
    return ROOM_A_PLACE * (3 * 8 * (UNVISITED + 1 + size // 64) + 16 + 6 * size)


class Pass:
    """Looks for routes within a limit. `found` is told each, and returns the new limit."""

    def __init__(
        self, course: Course, width: int, order: np.ndarray, found: Callable[[np.ndarray], int]
    ) -> None:
        self._course, self._width, self._found = course, width, found
        self._order = np.append(order, 0)  # a known route, which partial ones try to end like
        self._size = size = len(course.due)
        self._most_children = size * course.windows.shape[1]
        columns = UNVISITED + course.before.shape[1]
        self._room = np.empty((ROOM_A_PLACE * width + self._most_children, columns), np.int64)
        self._scratch = np.empty((3, max(size, columns)), np.int64)
        self._steps: list[tuple[np.ndarray, np.ndarray]] = []  # each stage's stops and parents

    def run(self, limit: int) -> Generator[int, None, bool]:
        """Whether it was exhaustive, so that no route keeps to the last limit."""
        labels, is_exhaustive = self._departures(), True
        for stage in range(1, self._size):
            children = None
            if is_exhaustive:
                children, is_exhaustive = yield from self._extend(labels, limit)
            if children is None or not is_exhaustive:
                kept = _best(labels, self._width)
                children, _ = yield from self._extend(labels[kept], limit)
                children[:, PARENT] = kept[children[:, PARENT]]
            if not len(labels := children):
                break
            self._steps.append(
                (labels[:, STOP].astype(np.int16), labels[:, PARENT].astype(np.int32))
            )
            tried = np.arange(len(labels))
            if stage < self._size - 1:
                tried = _best(labels, FEWEST_ENDINGS + len(labels) // LABELS_AN_ENDING)
            if (row := best_ending(self._course, labels[tried], self._order, limit)) >= 0:
                limit = self._found(self._route(tried[row]))
            yield 60_000 + 40 * len(labels) + 2 * self._size * len(tried)
        return is_exhaustive

    def _departures(self) -> np.ndarray:
        windows = self._course.windows[-1]
        windows = windows[windows[:, 0] <= windows[:, 1]]
        labels = np.zeros((len(windows), self._room.shape[1]), np.int64)
        labels[:, [TIME, LEAVE_BY]] = windows
        stops = np.arange(64 * (labels.shape[1] - UNVISITED))
        is_customer = (stops > 0) & (stops < self._size)
        labels[:, UNVISITED:] = np.packbits(is_customer, bitorder="little").view("<i8")
        return labels

    def _extend(
        self, parents: np.ndarray, limit: int
    ) -> Generator[int, None, tuple[np.ndarray, bool]]:
        """The next stage, and whether there was room for all of it."""
        room = self._room[: (len(parents) + 1) * self._most_children]
        slots = np.full(1 << (3 * len(room) // 2).bit_length(), -1, np.int32)
        layer = Layer(room, slots, np.zeros(2, np.int64), self._scratch)
        while work := extend(self._course, parents, layer, limit, WORK_A_SLICE):
            yield work
        labels = room[: layer.progress[COUNT]]
        return labels[labels[:, RANK] < DOMINATED], layer.progress[NEXT_PARENT] == len(parents)

    def _route(self, row: int) -> np.ndarray:
        begun = []
        for stops, parents in reversed(self._steps):
            begun.append(stops[row])
            row = parents[row]
        rest = self._order[:-1]
        self._order = np.concatenate([begun[::-1], rest[~np.isin(rest, begun)], [0]], dtype=int)
        return self._order[:-1]


def _best(labels: np.ndarray, count: int) -> np.ndarray:
    """Their rows, by rank."""
    ranks = labels[:, RANK]
    rows = np.arange(len(ranks))
    if count < len(ranks):
        rows = np.flatnonzero(ranks <= np.partition(ranks, count)[count])
    return rows[np.argsort(ranks[rows], kind="stable")[:count]]
