"""When a route reaches each stop, in the user's own numbers. Nothing is shared with the model."""

from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.precision.exact import DIGITS, Window


class Visit(NamedTuple):
    stop: int
    arrival: Fraction  # at the route's first stop, the departure to use
    start: Fraction  # of service
    departure: Fraction
    window: Window  # the one that is used; the last, if the stop is late

    @property
    def wait(self) -> Fraction:
        return self.start - self.arrival

    @property
    def slack(self) -> Fraction | None:
        """How long after the start its window closes. None if it never does."""
        return None if self.window.close is None else self.window.close - self.start

    @property
    def is_late(self) -> bool:
        return self.window.close is not None and self.start > self.window.close


def route_of(instance: Instance, solution: Sequence[int]) -> list[int]:
    """With the depot at its start, and at its end if it returns."""
    return [instance.depot, *solution, *[instance.depot] * (instance.end == "depot")]


def schedule(instance: Instance, solution: Sequence[int]) -> list[Visit]:
    """A visit for each stop of the route. Only the duration gains by a later departure."""
    timetable = Timetable(Numbers(instance), route_of(instance, solution))
    return timetable.shortest() if instance.objective == "duration" else timetable.earliest()


def time_taken(visits: Sequence[Visit]) -> Fraction:
    return visits[-1].departure - visits[0].start


class Timetable:
    """A route's times, with each square root taken from below."""

    def __init__(self, numbers: Numbers, route: list[int], digits: int = DIGITS) -> None:
        self._route = route
        legs = [numbers.travel(origin, stop, digits) for origin, stop in pairwise(route)]
        self._legs, self._legs_from_above = [low for low, _ in legs], [high for _, high in legs]
        self._windows = [numbers.windows(stop) for stop in route]
        self._services = [numbers.service(stop) for stop in route]

    @property
    def total_travel(self) -> Fraction:
        return sum(self._legs, Fraction())

    def from_above(self) -> "Timetable":
        if self._legs == self._legs_from_above:
            return self
        slower = copy(self)
        slower._legs = self._legs_from_above
        return slower

    def earliest(self) -> list[Visit]:
        return self._leaving_at(self._windows[0][0].open)

    def shortest(self) -> list[Visit]:
        """The earliest of those that take the least time from the departure to the end."""
        best = visits = self.earliest()
        while not any(visit.is_late for visit in visits):
            waits = list(accumulate(visit.wait for visit in visits))
            # Leaving later by this much takes a stop to the close of its window, and no further.
            room = [
                waited + visit.slack
                for waited, visit in zip(waits, visits, strict=True)
                if visit.slack is not None
            ]
            departure = visits[0].start + min([waits[-1], *room])
            visits = self._leaving_at(departure)
            best = min(best, visits, key=time_taken)
            if not any(visit.wait for visit in visits):
                break
            visits = self._leaving_at(departure, just_after=True)
        return best

    def _leaving_at(self, time: Fraction, *, just_after: bool = False) -> list[Visit]:
        """With `just_after`, the first window that a moment's delay would miss is passed over."""
        visits: list[Visit] = []
        for stop, windows, service, leg in zip(
            self._route, self._windows, self._services, [Fraction(), *self._legs], strict=True
        ):
            arrival = time + leg
            still_open = (
                window
                for window in windows
                if window.close is None
                or arrival < window.close
                or (arrival == window.close and not just_after)
            )
            window = next(still_open, None)
            if window is None:  # any delay stands for the moment that makes it late
                window, arrival = windows[-1], arrival + just_after
            time = max(arrival, window.open)
            just_after = just_after and (arrival >= window.open)
            visits.append(Visit(stop, arrival if visits else time, time, time + service, window))
        return visits
