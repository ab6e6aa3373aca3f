"""Stops as a file gives them, checked and scaled to the integers of an `Instance`."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction

import numpy as np

from hcp.errors import InputError
from hcp.files.matrices import LARGEST_ENTRY, MOST_PLACES, Decimals, from_floats
from hcp.files.messages import naming
from hcp.files.numbers import Cell, DecimalMark, is_infinite, parse_amount, places_of
from hcp.files.solutions import find_row
from hcp.files.units import MINUTE, Unit
from hcp.problems.tsptw.formats.distances import Convention
from hcp.problems.tsptw.instance import (
    LARGEST_TOTAL,
    NO_DEADLINE,
    End,
    Instance,
    Objective,
    fingerprint_of,
)
from hcp.problems.tsptw.precision.exact import Break, Exact, Legs
from hcp.problems.tsptw.precision.exact import Window as Window

MOST_STOPS = 2000


@dataclass
class Stops:
    cost: Decimals
    windows: list[Window]
    journey: Decimals | None = None  # the time of each leg, where that is not its cost
    service: list[Fraction] | None = None
    depot: int = 0
    names: tuple[str, ...] | None = None
    coordinates: np.ndarray | None = None
    convention: Convention | None = None  # set where the costs come from the coordinates
    leg_unit: Unit | None = None  # of the entries in `journey`, or else in `cost`
    time_unit: Unit = MINUTE  # of the windows and service times
    needs_speed: str = ""  # what the legs come from, where lengths have no default speed
    clock_times: bool = False
    notes: list[str] = field(default_factory=list)
    cost_factor: Fraction = Fraction(1)  # a leg's cost is its entry in `cost` times this
    time_factor: Fraction = Fraction(1)  # its time is its entry in `journey` or `cost` times this
    closed: np.ndarray | None = None  # n x n, bool: legs that cannot be taken; their entries are 0
    breaks: dict[int, list[Break]] = field(default_factory=dict)  # within `windows`, by stop
    end: End = "depot"
    objective: Objective = "travel"
    on_globe: bool = False  # the coordinates are longitudes and latitudes
    midnight: datetime | None = None  # that clock times count from, where they came with dates

    def choose_route(self, objective: Objective | None, end: str | None) -> None:
        """Apply the settings. None keeps what the file says."""
        self.objective = objective or self.objective
        if end is not None:
            with naming("--set end"):
                self.end = self._end_called(str(end))

    def _end_called(self, text: str) -> End:
        """A stop may be named Depot without being the depot, so its own spelling comes first."""
        if text not in (self.names or ()):
            if text.strip().lower() == "depot":
                return "depot"
            if text.strip().lower() == "anywhere":
                return "anywhere"
        row = find_row(text, self.names)
        if not 0 <= row < len(self.windows):
            raise InputError(f"the rows are 0 to {len(self.windows) - 1}, not {text}")
        return row

    def set_windows(self, stop: int, windows: Iterable[Window]) -> None:
        """One or more, in any order. Those that touch or overlap are joined."""
        (opening, deadline), *later = sorted(windows, key=lambda window: window.open)
        self.breaks[stop] = []
        for window in later:
            if deadline is None:
                break
            if window.open > deadline:
                self.breaks[stop].append(Break(deadline, window.open))
            deadline = None if window.close is None else max(deadline, window.close)
        self.windows[stop] = Window(opening, deadline)


def check_stop_count(count: int, place: str) -> None:
    if count < 2:
        raise InputError(f"{place}: a tour needs the depot and at least one more stop")
    if count > MOST_STOPS:
        raise InputError(f"{place}: {count:,} stops are more than the limit of {MOST_STOPS:,}")


def parse_window(opening: Cell, closing: Cell, mark: DecimalMark | None) -> Window:
    start = parse_amount(opening, "the opening time", mark)
    end = None if is_infinite(closing.text) else parse_amount(closing, "the deadline", mark)
    if end is not None and end < start:
        raise closing.error(
            f"the window closes at {closing.text}, before it opens at {opening.text}"
        )
    return Window(start, end)


def to_instance(stops: Stops) -> Instance:
    notes = list(stops.notes)
    service = list(stops.service or [Fraction(0)] * len(stops.windows))
    if service[stops.depot]:
        service[stops.depot] = Fraction(0)
        notes.append("the depot's service time is ignored: the tour leaves when the depot opens")
    exact = Exact(
        cost=Legs(stops.cost, stops.cost_factor),
        journey=Legs(stops.journey or stops.cost, stops.time_factor),
        service=service,
        windows=list(stops.windows),
        breaks={stop: list(breaks) for stop, breaks in sorted(stops.breaks.items()) if breaks},
    )
    _check_sizes(exact)
    cost, journey = _nearest(exact.cost), _nearest(exact.journey)
    places, rounded = _choose_places(exact, cost, journey)

    scale, most = 10**places, LARGEST_TOTAL - 1
    if rounded and not places:  # the numbers may be too large even for whole units
        most //= 2 * len(service)
    service_units = np.array([min(round(time * scale), most) for time in service], np.int64)
    travel = np.minimum(journey.units(places), most) + service_units[:, None]
    np.fill_diagonal(travel, 0)
    opens = [min(round(window.open * scale), LARGEST_TOTAL - 1) for window in stops.windows]
    instance = Instance(
        cost=np.minimum(cost.units(places), most),
        travel=travel,
        open=np.array(opens, np.int64),
        close=np.array([_deadline(window, scale) for window in stops.windows], np.int64),
        places=places,
        depot=stops.depot,
        service=service_units if service_units.any() else None,
        names=stops.names,
        coordinates=stops.coordinates,
        clock_times=stops.clock_times,
        notes=tuple(notes),
        closed=_closed(stops),
        breaks=_breaks(exact, scale),
        end="depot" if stops.end == stops.depot else stops.end,
        objective=stops.objective,
        on_globe=stops.on_globe,
        midnight=stops.midnight,
    )
    if not rounded:
        return instance
    return replace(instance, exact=replace(exact, fingerprint=fingerprint_of(instance)))


def _closed(stops: Stops) -> np.ndarray | None:
    if stops.closed is None:
        return None
    closed = stops.closed & ~np.eye(len(stops.closed), dtype=bool)
    return closed if closed.any() else None


def _breaks(exact: Exact, scale: int) -> np.ndarray | None:
    rows = [
        [stop, *(min(round(time * scale), LARGEST_TOTAL - 1) for time in pause)]
        for stop, breaks in exact.breaks.items()
        for pause in breaks
    ]
    return np.array(rows, np.int64) if rows else None


def _check_sizes(exact: Exact) -> None:
    largest = {
        "a leg's cost": Fraction(exact.cost.entries.floats().max()) * exact.cost.factor,
        "a leg's time": Fraction(exact.journey.entries.floats().max()) * exact.journey.factor,
        "a service time": max(exact.service),
        "an opening time": exact.last_opening,
        "the time of a unit of distance": exact.journey.factor,
    }
    for what, size in largest.items():
        if size >= LARGEST_ENTRY:
            raise InputError(f"{what} is past the limit of {LARGEST_ENTRY:.0e}; use a larger unit")


def _nearest(legs: Legs) -> Decimals:
    return legs.entries if legs.factor == 1 else from_floats(legs.floats())


def _choose_places(exact: Exact, cost: Decimals, journey: Decimals) -> tuple[int, bool]:
    """The decimal places to count in, and whether they may lose anything."""
    horizon = math.ceil(exact.last_opening + sum(exact.service)) + _longest_tour(journey)
    largest = max(horizon, _longest_tour(cost))
    fitting = [places for places in range(MOST_PLACES + 1) if largest * 10**places < LARGEST_TOTAL]
    room = max(fitting, default=-1)
    times = [time for window in exact.windows for time in window if time is not None]
    times += exact.break_times
    needed = max(cost.places, journey.places, places_of(times + exact.service, MOST_PLACES))
    scaled = any(legs.factor != 1 or legs.entries.rounded for legs in (exact.cost, exact.journey))
    return max(min(needed, room), 0), scaled or needed > room


def _longest_tour(legs: Decimals) -> int:
    return sum(longest + 1 for longest in legs.whole.max(axis=1).tolist())


def _deadline(window: Window, scale: int) -> int:
    """No tour's clock reaches LARGEST_TOTAL, so a later deadline is the same as none."""
    if window.close is None or window.close * scale >= LARGEST_TOTAL:
        return NO_DEADLINE
    return round(window.close * scale)
