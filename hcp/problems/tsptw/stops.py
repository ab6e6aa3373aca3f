"""Stops as a file gives them, checked and scaled to the integers of an `Instance`."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hcp.errors import InputError
from hcp.files.matrices import MOST_PLACES, Decimals
from hcp.files.numbers import Cell, DecimalMark, is_infinite, parse_amount, places_of
from hcp.problems.tsptw.distances import Convention
from hcp.problems.tsptw.instance import LARGEST_TOTAL, NO_DEADLINE, Instance

MOST_STOPS = 2000


class Window(NamedTuple):
    open: Fraction
    close: Fraction | None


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
    kilometres: bool = False  # the costs are over the globe, so a speed is in km/h
    clock_times: bool = False
    notes: list[str] = field(default_factory=list)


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
    journey = stops.journey or stops.cost
    places, rounded = _choose_places(stops, journey, service)
    if rounded:
        notes.append(f"distances and times were rounded to {places} decimal places")

    scale = 10**places
    service_units = np.array([round(time * scale) for time in service], np.int64)
    travel = journey.units(places) + service_units[:, None]
    np.fill_diagonal(travel, 0)
    return Instance(
        cost=stops.cost.units(places),
        travel=travel,
        open=np.array([round(window.open * scale) for window in stops.windows], np.int64),
        close=np.array([_deadline(window, scale) for window in stops.windows], np.int64),
        places=places,
        depot=stops.depot,
        service=service_units if service_units.any() else None,
        names=stops.names,
        coordinates=stops.coordinates,
        clock_times=stops.clock_times,
        notes=tuple(notes),
    )


def _choose_places(stops: Stops, journey: Decimals, service: list[Fraction]) -> tuple[int, bool]:
    """The decimal places to count in, and whether they lose anything."""
    latest_opening = max(window.open for window in stops.windows)
    horizon = math.ceil(latest_opening + sum(service)) + _longest_tour(journey)
    largest = max(horizon, _longest_tour(stops.cost))
    if largest >= LARGEST_TOTAL:
        raise InputError(
            f"a tour's cost or clock could pass the limit of {LARGEST_TOTAL:.1e}; use a larger unit"
        )
    room = max(places for places in range(MOST_PLACES + 1) if largest * 10**places < LARGEST_TOTAL)
    times = [time for window in stops.windows for time in window if time is not None] + service
    needed = max(stops.cost.places, journey.places, places_of(times, MOST_PLACES))
    return min(needed, room), stops.cost.rounded or journey.rounded or needed > room


def _longest_tour(legs: Decimals) -> int:
    return sum(longest + 1 for longest in legs.whole.max(axis=1).tolist())


def _deadline(window: Window, scale: int) -> int:
    """No tour's clock reaches LARGEST_TOTAL, so a later deadline is the same as none."""
    if window.close is None or window.close * scale >= LARGEST_TOTAL:
        return NO_DEADLINE
    return round(window.close * scale)
