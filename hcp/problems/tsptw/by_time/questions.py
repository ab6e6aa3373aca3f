"""Three questions whose answers prove a time: how soon a route can end, how late it can leave,
and how little it can take.

The first is asked backwards from a deadline, after Soulignac (2026), and the second forwards. The
windows at that end of the day decide them, so most passes die out within a few stages.
"""

from collections.abc import Callable, Generator

import numpy as np

from hcp.model.search import Search
from hcp.problems.tsptw.bound.arcs import Arcs
from hcp.problems.tsptw.breaks import after_breaks
from hcp.problems.tsptw.by_time.course import Frame, lay_out
from hcp.problems.tsptw.by_time.passes import Pass
from hcp.problems.tsptw.by_time.timing import before_breaks, timing_of
from hcp.problems.tsptw.instance import NO_DEADLINE
from hcp.problems.tsptw.model import DEPOT, Data

Work = Generator[int, None, None]


class Question:
    """The least of some measure of a route: not below `low`, and `high` unless a route is less."""

    def __init__(self, low: int, high: int, tour: np.ndarray) -> None:
        self.low, self.high, self.tour = low, high, tour

    @property
    def is_open(self) -> bool:
        return self.low < self.high

    def note(self, value: int, tour: np.ndarray) -> None:
        if value < self.high:
            self.high, self.tour = value, tour


class Inquiry:
    """Side constraints are left out. Its bounds hold beside them, but its routes may not."""

    def __init__(self, data: Data, reach: np.ndarray, arcs: Arcs, search: Search[int]) -> None:
        self._data, self._reach, self._arcs, self._search = data, reach, arcs, search
        self._opening = opening = int(data.open[DEPOT])
        longest = np.zeros(len(data.open), np.int64)
        np.maximum.at(longest, arcs.tail, data.travel[arcs.tail, arcs.head])
        self._horizon = min(int(data.close[DEPOT]), data.last_opening + int(longest.sum()))
        guess = 1 + np.argsort((data.open + data.close)[1:], kind="stable")
        first_end = int((data.open + data.reach[:, DEPOT]).max())
        self.end = Question(first_end, self._horizon + 1, guess)
        self.earliness = Question(-int(data.last_departure), 1 - opening, guess)  # minus departure
        self.taken = Question(0, self._horizon - opening + 1, guess)
        self._has_route = False

    def ask_all(self, width: int) -> Work:
        """A round of passes at this width."""
        can_delay = self._data.last_departure > self._opening
        yield from self._descend(self.end, self._ends_by, width)
        if can_delay:
            yield from self._descend(self.earliness, self._leaves_from, width)
        for backwards in (False, True)[: 1 + can_delay]:
            yield from self._shorten(width, backwards)

    def _descend(
        self, question: Question, ask: Callable[[int, int], Generator[int, None, bool]], width: int
    ) -> Work:
        """Ask for just under the best, and after each success for halfway down to the bound."""
        is_bold = False
        while self._catch_up() and question.is_open:
            high = question.high
            target = (question.low + high) // 2 if is_bold else high - 1
            is_exhaustive = yield from ask(target, width)
            if is_exhaustive and question.high > target:
                question.low = target + 1
            if target == high - 1 and question.high == high:
                return
            is_bold = question.high <= target

    def _ends_by(self, end: int, width: int) -> Generator[int, None, bool]:
        end = before_breaks(self._data, DEPOT, end)
        frame = Frame(self._opening, self._opening, end, end)
        return (yield from self._decide(frame, self.end.tour, width, backwards=True))

    def _leaves_from(self, earliness: int, width: int) -> Generator[int, None, bool]:
        departure = int(after_breaks(self._data.breaks, len(self._data.open), -earliness))
        if departure > self._data.last_departure:
            return True
        frame = Frame(departure, departure, departure, self._horizon)
        return (yield from self._decide(frame, self.earliness.tour, width, backwards=False))

    def _decide(
        self, frame: Frame, known: np.ndarray, width: int, backwards: bool
    ) -> Generator[int, None, bool]:
        """Stops at the first route."""
        limit = frame.last_end - frame.first_departure
        return (yield from self._run(frame, known, width, backwards, lambda: -1, limit))

    def _shorten(self, width: int, backwards: bool) -> Work:
        if not self._catch_up():
            return
        limit, last_departure = self.taken.high - 1, -self.earliness.low
        first = max(self._opening, self.end.low - limit)
        frame = Frame(first, last_departure, self.end.low, self.last_end)
        run = self._run(
            frame, self.taken.tour, width, backwards, lambda: self.taken.high - 1, limit
        )
        if (yield from run):
            self.taken.low = self.taken.high
        self._catch_up()

    @property
    def last_end(self) -> int:
        """Of a route that beats the best."""
        return min(self._horizon, self.taken.high - 1 - self.earliness.low)

    def _run(
        self,
        frame: Frame,
        known: np.ndarray,
        width: int,
        backwards: bool,
        next_limit: Callable[[], int],
        limit: int,
    ) -> Generator[int, None, bool]:
        course = yield from lay_out(self._data, self._reach, self._arcs, frame, backwards)
        if course is None:
            return True
        way = -1 if backwards else 1

        def found(route: np.ndarray) -> int:
            self._note(route[::way].copy())
            return next_limit()

        return (yield from Pass(course, width, known[::way], found).run(limit))

    def _note(self, tour: np.ndarray) -> None:
        end, departure, taken = timing_of(self._data, tour)
        self._has_route = True
        self.end.note(end, tour)
        self.earliness.note(-departure, tour)
        self.taken.note(taken, tour)
        if self._search.best is None or taken < self._search.best:
            self._search.offer(tour)

    def _catch_up(self) -> bool:
        """Trade news with the search. Whether the least time is still unknown."""
        search, taken = self._search, self.taken
        if search.best is not None and search.best < taken.high and search.actions is not None:
            self._note(search.actions)
        taken.low = max(taken.low, self.end.low + self.earliness.low)
        if not (self._has_route or (self.end.is_open and self.earliness.is_open)):
            taken.low = taken.high
        search.prove(taken.low if self._has_route or taken.is_open else NO_DEADLINE)
        return taken.is_open
