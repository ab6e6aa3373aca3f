"""A TSPTW instance, in integers."""

from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from typing import Literal

import numpy as np

from hcp.problems.tsptw.precision.exact import DIGITS, Break, Exact, Window, fingerprint

NO_DEADLINE = 2**61
# Readers keep every tour's cost and clock below this, so that sums never overflow.
LARGEST_TOTAL = 2**59

Objective = Literal["travel", "makespan", "duration"]
End = Literal["depot", "anywhere"] | int


@dataclass(frozen=True, eq=False)
class Instance:
    """Stops by their row in the file. Costs and times are int64, in units of 10**-places.

    Where those cannot hold a file's numbers they are the nearest, and `exact` has the numbers.
    """

    cost: np.ndarray  # n x n, not negative, zero on the diagonal
    travel: np.ndarray  # n x n: the service time at the origin plus the journey
    open: np.ndarray
    close: np.ndarray  # the latest start of service, or NO_DEADLINE
    places: int = 0
    depot: int = 0
    service: np.ndarray | None = None  # already part of `travel`
    names: tuple[str, ...] | None = None
    coordinates: np.ndarray | None = None  # n x 2, float, as in the file
    clock_times: bool = False  # times are minutes, shown as hh:mm
    notes: tuple[str, ...] = ()
    exact: Exact | None = None
    closed: np.ndarray | None = None  # n x n, bool: legs that cannot be taken, whatever they cost
    breaks: np.ndarray | None = None  # rows of a stop, a window's close and the next one's opening
    end: End = "depot"  # or the row of the last stop, which is not the depot's
    objective: Objective = "travel"
    on_globe: bool = False  # the coordinates are longitudes and latitudes
    midnight: datetime | None = None  # that clock times count from, where they came with dates


def fingerprint_of(instance: Instance) -> int:
    arrays = instance.cost, instance.travel, instance.open, instance.close
    breaks = () if instance.breaks is None else (instance.breaks.ravel(),)
    return fingerprint(*arrays, instance.places, *breaks)


class Numbers:
    """An instance's legs and windows in the user's units. A leg comes from below and from above."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._exact = instance, exact_numbers(instance)
        self._unit = Fraction(10) ** -instance.places

    def window(self, stop: int) -> Window:
        """From the stop's first opening to its last deadline."""
        if self._exact:
            return self._exact.windows[stop]
        opening, closing = int(self._instance.open[stop]), int(self._instance.close[stop])
        deadline = None if closing >= NO_DEADLINE else closing * self._unit
        return Window(opening * self._unit, deadline)

    def windows(self, stop: int) -> list[Window]:
        (opening, deadline), breaks = self.window(stop), self._breaks(stop)
        opens = [opening, *(pause.reopen for pause in breaks)]
        return list(map(Window, opens, [*(pause.close for pause in breaks), deadline]))

    def _breaks(self, stop: int) -> list[Break]:
        if self._exact:
            return self._exact.breaks.get(stop, [])
        if (rows := self._instance.breaks) is None:
            return []
        ends = sorted(rows[rows[:, 0] == stop, 1:].tolist())
        return [Break(close * self._unit, reopen * self._unit) for close, reopen in ends]

    def service(self, stop: int) -> Fraction:
        if stop == self._instance.depot:
            return Fraction()
        if self._exact:
            return self._exact.service[stop]
        service = self._instance.service
        return Fraction() if service is None else int(service[stop]) * self._unit

    def cost(self, origin: int, stop: int) -> tuple[Fraction, Fraction]:
        if self._exact:
            return self._exact.cost.between(origin, stop)
        return (int(self._instance.cost[origin, stop]) * self._unit,) * 2

    def travel(self, origin: int, stop: int, digits: int = DIGITS) -> tuple[Fraction, Fraction]:
        if self._exact:
            low, high = self._exact.journey.between(origin, stop, digits)
            service = self._exact.service[origin]
            return (low + service, high + service) if service else (low, high)
        return (int(self._instance.travel[origin, stop]) * self._unit,) * 2


def exact_numbers(instance: Instance) -> Exact | None:
    """None where the integers are the instance: nothing was rounded, or a program changed them."""
    exact = instance.exact
    return exact if exact and exact.fingerprint == fingerprint_of(instance) else None
