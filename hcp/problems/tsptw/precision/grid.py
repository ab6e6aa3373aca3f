"""An instance on a grid of 64-bit integers: exactly where that fits, and else rounded one way.

Rounded down, the grid keeps every tour on time and makes none dearer, so its proofs hold.
"""

import math
from bisect import bisect
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.instance import (
    LARGEST_TOTAL,
    NO_DEADLINE,
    Instance,
    Objective,
    exact_numbers,
)
from hcp.problems.tsptw.precision.exact import FLOAT_ERROR, Exact, Legs
from hcp.problems.tsptw.precision.route_shape import shaped_costs, shaped_times, without_closed

ROUNDED_COSTS, ROUNDED_CLOCK = 2**56, 2**52  # the largest totals, where numbers are rounded
FINEST_DOUBLING = 400
# A wait, or a leg that no tour can use, keeps this much of its size: a policy sees no difference.
AMPLE = 1024
ENORMOUS = 2**24  # in usual legs


class Times(NamedTuple):
    travel: np.ndarray
    open: np.ndarray
    close: np.ndarray
    scale: Fraction  # units in one of the file's
    openings: list[tuple[int, Fraction]]  # in units and as in the file, in order
    is_exact: bool
    service: np.ndarray
    breaks: np.ndarray  # rows of a stop, a window's close and the next one's opening
    depot_close: int  # for the departure, whatever holds at the route's end

    @property
    def last_opening(self) -> int:
        return int(max(self.open.max(), self.breaks[:, 2].max(initial=self.open[0])))

    def moment(self, units: int) -> Fraction:
        mark, time = self.openings[max(bisect(self.openings, (int(units), math.inf)) - 1, 0)]
        return time + (int(units) - mark) / self.scale


class Costs(NamedTuple):
    cost: np.ndarray
    scale: Fraction
    is_exact: bool


def times_of(instance: Instance, *, up: bool = False) -> Times:
    """With `up`, a tour that is on time here is on time in the user's numbers."""
    exact = exact_numbers(instance)
    times = _times(exact, instance.depot, instance.objective, up) if exact else _integers(instance)
    travel, closes = shaped_times(
        instance, times.travel, times.close, times.service, times.last_opening
    )
    return times._replace(travel=travel, close=closes)


def _integers(instance: Instance) -> Times:
    return Times(
        instance.travel,
        instance.open,
        instance.close,
        scale=Fraction(10) ** instance.places,
        openings=[(0, Fraction())],
        is_exact=True,
        service=np.zeros_like(instance.open) if instance.service is None else instance.service,
        breaks=np.empty((0, 3), np.int64) if instance.breaks is None else instance.breaks,
        depot_close=int(instance.close[instance.depot]),
    )


def costs_of(instance: Instance, times: Times, ceiling: Fraction | None = None) -> Costs:
    """Legs far above the `ceiling` are cut off, so that they do not decide the unit."""
    if instance.objective != "travel":
        return Costs(without_closed(instance, times.travel), times.scale, times.is_exact)
    if not (exact := exact_numbers(instance)):
        return Costs(shaped_costs(instance, instance.cost), Fraction(10) ** instance.places, True)
    lengths = exact.cost.floats()
    usable = times.travel <= times.close - times.open[:, None]
    cap = AMPLE * lengths.max(where=usable, initial=0) or 1.0
    cap = cap if ceiling is None else min(cap, 2 * float(ceiling))
    total = Fraction(np.minimum(lengths.max(axis=1), cap).sum() * (1 + FLOAT_ERROR))
    scale, is_exact = _scale(exact.cost, cap, [], total, ROUNDED_COSTS)
    cost = exact.cost.units(scale, _units_of_cap(cap, scale), exactly=is_exact)
    return Costs(shaped_costs(instance, cost), scale, is_exact)


def _times(exact: Exact, depot: int, objective: Objective, up: bool) -> Times:
    windows, departure = exact.windows, exact.windows[depot].open
    lengths = exact.journey.floats() + np.array(exact.service, np.float64)[:, None]
    np.fill_diagonal(lengths, 0)
    last_opening = exact.last_opening
    horizon = last_opening + _longest_tour(lengths)
    closes = [w.close if w.close is not None and w.close < horizon else None for w in windows]
    binding = [close for close in closes if close is not None]

    # Past the last deadline, or past its own stop's, a leg's length says nothing more.
    last_deadline = max(binding, default=departure)
    ends = np.array([float((last_deadline if c is None else c) - departure) for c in closes])
    usual = usual_leg(lengths)
    enormous = lengths * (1 - FLOAT_ERROR) > np.maximum(ends, ENORMOUS * usual)
    longest_wait = math.ceil(AMPLE * _longest_tour(np.where(enormous, 0, lengths))) + 1
    moments = [window.open for window in windows] + binding + exact.break_times
    if objective == "travel":
        place = _shorten_gaps(moments, longest_wait)
    else:  # every wait counts
        if objective == "duration":
            departure = _first_useful_departure(exact, depot, math.ceil(_longest_tour(lengths)))
        place = {moment: max(moment - departure, Fraction(-1)) for moment in moments}
    span = max(*place.values(), Fraction())
    cap = max(2 * float(span) + 1, ENORMOUS * usual)

    total = span + _longest_tour(np.minimum(lengths, cap)) * 2
    services = [min(time, Fraction(math.ceil(cap))) for time in exact.service]
    numbers = [*place.values(), *services]
    scale, is_exact = _scale(exact.journey, cap, numbers, total, ROUNDED_CLOCK)
    later = math.ceil if up else math.floor
    travel = exact.journey.units(scale, _units_of_cap(cap, scale), exactly=is_exact, up=up)
    service = np.array([later(time * scale) for time in services], np.int64)
    travel += service[:, None]
    np.fill_diagonal(travel, 0)

    # A deadline that is rounded down could force an earlier departure, and so a longer route.
    sooner = math.floor if up or objective == "travel" else math.ceil

    def opening(moment: Fraction) -> int:
        return max(later(place[moment] * scale), 0)

    def deadline(close: Fraction | None) -> int:
        if close is None:
            return NO_DEADLINE
        at = place.get(close, close - last_opening + place[last_opening])
        return max(sooner(at * scale), -1) if at * scale < LARGEST_TOTAL else NO_DEADLINE

    opens = [opening(window.open) for window in windows]
    breaks = [
        (stop, deadline(pause.close), opening(pause.reopen))
        for stop, pauses in exact.breaks.items()
        for pause in pauses
    ]
    return Times(
        travel,
        np.array(opens, np.int64),
        np.array([deadline(window.close) for window in windows], np.int64),
        scale,
        sorted(zip(opens, (window.open for window in windows), strict=True)),
        is_exact,
        service,
        np.array(breaks, np.int64).reshape(-1, 3),
        deadline(windows[depot].close),
    )


def _first_useful_departure(exact: Exact, depot: int, longest_leg: int) -> Fraction:
    """To leave sooner is only to wait, and the time before it would coarsen the unit."""
    opening, closing = exact.windows[depot]
    first_opening = min(window.open for stop, window in enumerate(exact.windows) if stop != depot)
    pauses = exact.breaks.get(depot)
    closing = pauses[0].close if pauses else closing
    useful = first_opening - longest_leg
    return max(opening, useful if closing is None else min(useful, closing))


def _longest_tour(lengths: np.ndarray) -> Fraction:
    return Fraction(math.fsum(lengths.max(axis=1)) * (1 + FLOAT_ERROR))


def usual_leg(lengths: np.ndarray) -> float:
    shortest = lengths.min(axis=1, where=lengths > 0, initial=np.inf)
    positive = np.sort(shortest[shortest < np.inf])
    return float(positive[(len(positive) - 1) // 2]) if len(positive) else 1.0


def _shorten_gaps(moments: list[Fraction], longest: int) -> dict[Fraction, Fraction]:
    """Where each moment lies once no gap is longer than this. No run of legs spans such a gap."""
    ordered = sorted(set(moments))
    place = {ordered[0]: Fraction()}
    for earlier, later in pairwise(ordered):
        place[later] = place[earlier] + min(later - earlier, Fraction(longest))
    return place


def _scale(
    legs: Legs, cap: float, others: list[Fraction], total: Fraction, rounded_total: int
) -> tuple[Fraction, bool]:
    """A common denominator if `total` fits with it; else as fine a unit as does, and False."""
    most = min((LARGEST_TOTAL - 2**20) // total, 2**62) if total else 2**62
    of_others = math.lcm(*(number.denominator for number in others))
    of_legs = legs.denominator(cap, most)
    if of_legs and (common := math.lcm(of_legs, of_others)) <= most:
        return Fraction(common), True
    # What is exact with the short legs' denominator stays so.
    finest = rounded_total / total if total else Fraction(2**FINEST_DOUBLING)
    base = math.lcm(legs.short_denominator, of_others)
    base = base if base <= min(math.floor(finest), 2**53) else 1
    room = finest / base
    doublings = room.numerator.bit_length() - room.denominator.bit_length() - 1
    doublings = min(max(doublings, 0) if base > 1 else doublings, FINEST_DOUBLING)
    return base * Fraction(2) ** doublings, False


def _units_of_cap(cap: float, scale: Fraction) -> int:
    return min(math.ceil(Fraction(cap) * scale), LARGEST_TOTAL)
