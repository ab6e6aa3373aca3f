"""Simple proofs that there is no tour, from the times alone."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.instance import NO_DEADLINE

_PAIRS_TRIED = 20


class Unreachable(NamedTuple):
    stop: int
    earliest: int


class LateReturn(NamedTuple):
    stop: int | None  # None where it takes all stops together
    earliest: int


class Clash(NamedTuple):
    first: int
    second: int


class Crowd(NamedTuple):
    stops: list[int]
    start: int
    end: int
    needed: int
    is_for_return: bool = False  # whether the depot's deadline ends the period


Obstacle = Unreachable | LateReturn | Clash | Crowd


def has_obstacle(travel: np.ndarray, opens: np.ndarray, closes: np.ndarray) -> bool:
    return Day(travel, opens, closes, depot=0).obstacle() is not None


def look_for_obstacle(
    travel: np.ndarray, opens: np.ndarray, closes: np.ndarray
) -> Generator[int, None, bool]:
    """`has_obstacle` in slices, which yield their work."""
    if closes.min() >= NO_DEADLINE:
        return False
    day = Day(travel, opens, closes, depot=0)
    yield 10 * travel.size
    for obstacle in day.findings():
        if obstacle is not None:
            return True
        yield 10_000 + 20 * len(opens)
    return False


class Day:
    def __init__(
        self, travel: np.ndarray, opens: np.ndarray, closes: np.ndarray, depot: int
    ) -> None:
        self._travel, self._open, self._close, self._depot = travel, opens, closes, depot
        self._customers = np.flatnonzero(np.arange(len(opens)) != depot)
        self._earliest = _earliest_starts(travel, opens, depot, opens[depot])
        self._way_back = _earliest_starts(travel.T, np.zeros_like(opens), depot, 0)

    def obstacle(self) -> Obstacle | None:
        """The simplest one."""
        return next((obstacle for obstacle in self.findings() if obstacle is not None), None)

    def findings(self) -> Iterator[Obstacle | None]:
        """Obstacles, simplest first, and None wherever a long look for them may pause."""
        for kind in self._unreachable, self._late_returns, self._clashes, self._crowds:
            yield from kind()
            yield None

    def _unreachable(self) -> Iterator[Obstacle]:
        for stop in np.flatnonzero(self._earliest > self._close).tolist():
            yield Unreachable(stop, self._earliest[stop])

    def _late_returns(self) -> Iterator[Obstacle]:
        returns = self._earliest + self._way_back
        if returns.max() > self._close[self._depot]:
            yield LateReturn(int(returns.argmax()), returns.max())

    def _clashes(self) -> Iterator[Obstacle | None]:
        customers, earliest, closes = self._customers, self._earliest, self._close
        late = (earliest[:, None] + self._travel > closes)[np.ix_(customers, customers)]
        for pair in customers[np.argwhere(np.triu(late & late.T))[:_PAIRS_TRIED]].tolist():
            if all(
                _earliest_starts(self._travel, self._open, one, earliest[one])[other]
                > closes[other]
                for one, other in (pair, pair[::-1])
            ):
                yield Clash(*pair)
            yield None

    def _crowds(self) -> Iterator[Obstacle | None]:
        """The stops due within a period need more than it, even by their shortest legs."""
        depot, earliest = self._depot, self._earliest
        latest = np.minimum(self._close, self._close[depot] - self._way_back)
        latest[depot] = self._close[depot]
        usable = earliest[:, None] + self._travel <= latest
        np.fill_diagonal(usable, False)
        legs = np.where(usable, self._travel, self._travel.max(axis=1, keepdims=True))
        shortest = legs.min(axis=1)
        yield from self._crowds_before(self._close, shortest)
        # What entering a stop takes beyond the shortest way out of its origin.
        entering = (legs - shortest[:, None]).min(axis=0)
        if (end := self._open[depot] + shortest.sum() + entering.sum()) > self._close[depot]:
            yield LateReturn(None, end)
        for crowd in self._crowds_before(latest, shortest):
            yield crowd and crowd._replace(is_for_return=True)

    def _crowds_before(self, deadlines: np.ndarray, shortest: np.ndarray) -> Iterator[Crowd | None]:
        by_deadline = self._customers[np.argsort(deadlines[self._customers], kind="stable")]
        for start in np.unique(self._earliest[self._customers]):
            group = by_deadline[self._earliest[by_deadline] >= start]
            legs = shortest[group]
            needed = legs.cumsum() - np.maximum.accumulate(legs)  # the last need not be left
            for last in np.flatnonzero(start + needed > deadlines[group]):
                end = deadlines[group[last]]
                yield Crowd(sorted(group[: last + 1].tolist()), start, end, needed[last])
            yield None


def _earliest_starts(travel: np.ndarray, opens: np.ndarray, origin: int, time: int) -> np.ndarray:
    """Dijkstra's method, since a detour may be quicker than the direct leg."""
    starts = np.full(len(opens), NO_DEADLINE)
    starts[origin] = time
    unsettled = np.ones(len(starts), bool)
    for _ in range(len(starts)):
        stop = np.where(unsettled, starts, NO_DEADLINE).argmin()
        unsettled[stop] = False
        starts = np.minimum(starts, np.maximum(starts[stop] + travel[stop], opens))
    return starts
