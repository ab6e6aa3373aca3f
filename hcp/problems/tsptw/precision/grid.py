"""An instance on a grid of 64-bit integers: exactly where that fits, and else rounded one way.

Rounded down, the grid keeps every tour on time and makes none dearer, so its proofs hold.
"""

import math
from bisect import bisect
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.instance import LARGEST_TOTAL, NO_DEADLINE, Instance, exact_numbers
from hcp.problems.tsptw.precision.exact import FLOAT_ERROR, Exact, Legs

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

    def moment(self, units: int) -> Fraction:
        mark, time = self.openings[max(bisect(self.openings, (int(units), math.inf)) - 1, 0)]
        return time + (int(units) - mark) / self.scale


class Costs(NamedTuple):
    cost: np.ndarray
    scale: Fraction
    is_exact: bool


def times_of(instance: Instance, *, up: bool = False) -> Times:
    """With `up`, a tour that is on time here is on time in the user's numbers."""
    if exact := exact_numbers(instance):
        return _times(exact, instance.depot, up)
    scale = Fraction(10) ** instance.places
    return Times(instance.travel, instance.open, instance.close, scale, [(0, Fraction())], True)


def costs_of(instance: Instance, times: Times, ceiling: Fraction | None = None) -> Costs:
    """Legs far above the `ceiling` are cut off, so that they do not decide the unit."""
    if not (exact := exact_numbers(instance)):
        return Costs(instance.cost, Fraction(10) ** instance.places, True)
    lengths = exact.cost.floats()
    usable = times.travel <= times.close - times.open[:, None]
    cap = AMPLE * lengths.max(where=usable, initial=0) or 1.0
    cap = cap if ceiling is None else min(cap, 2 * float(ceiling))
    total = Fraction(np.minimum(lengths.max(axis=1), cap).sum() * (1 + FLOAT_ERROR))
    scale, is_exact = _scale(exact.cost, cap, [], total, ROUNDED_COSTS)
    cost = exact.cost.units(scale, _units_of_cap(cap, scale), exactly=is_exact)
    return Costs(cost, scale, is_exact)


def _times(exact: Exact, depot: int, up: bool) -> Times:
    windows, departure = exact.windows, exact.windows[depot].open
    lengths = exact.journey.floats() + np.array(exact.service, np.float64)[:, None]
    np.fill_diagonal(lengths, 0)
    last_opening = max(window.open for window in windows)
    horizon = last_opening + _longest_tour(lengths)
    closes = [w.close if w.close is not None and w.close < horizon else None for w in windows]
    binding = [close for close in closes if close is not None]

    # Past the last deadline, or past its own stop's, a leg's length says nothing more.
    last_deadline = max(binding, default=departure)
    ends = np.array([float((last_deadline if c is None else c) - departure) for c in closes])
    usual = usual_leg(lengths)
    enormous = lengths * (1 - FLOAT_ERROR) > np.maximum(ends, ENORMOUS * usual)
    longest_wait = math.ceil(AMPLE * _longest_tour(np.where(enormous, 0, lengths))) + 1
    place = _shorten_gaps([window.open for window in windows] + binding, longest_wait)
    span = max(place.values())
    cap = max(2 * float(span) + 1, ENORMOUS * usual)

    total = span + _longest_tour(np.minimum(lengths, cap)) * 2
    services = [min(time, Fraction(math.ceil(cap))) for time in exact.service]
    numbers = [*place.values(), *services]
    scale, is_exact = _scale(exact.journey, cap, numbers, total, ROUNDED_CLOCK)
    later = math.ceil if up else math.floor
    travel = exact.journey.units(scale, _units_of_cap(cap, scale), exactly=is_exact, up=up)
    travel += np.array([later(time * scale) for time in services], np.int64)[:, None]
    np.fill_diagonal(travel, 0)

    def deadline(close: Fraction | None) -> int:
        if close is None:
            return NO_DEADLINE
        at = place[close] if close < horizon else close - last_opening + place[last_opening]
        return math.floor(at * scale) if at * scale < LARGEST_TOTAL else NO_DEADLINE

    opens = [later(place[window.open] * scale) for window in windows]
    return Times(
        travel,
        np.array(opens, np.int64),
        np.array([deadline(window.close) for window in windows], np.int64),
        scale,
        sorted(zip(opens, (window.open for window in windows), strict=True)),
        is_exact,
    )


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
