"""What the solver needs where `Data` is not the user's numbers themselves."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from hcp.model.relaxation import Relaxation
from hcp.problems.tsptw.checker import exact_cost
from hcp.problems.tsptw.instance import Instance, exact_numbers
from hcp.problems.tsptw.model import Data, data_of, scale
from hcp.problems.tsptw.precision.grid import costs_of, times_of
from hcp.problems.tsptw.schedule import route_of

# Of the legs that are square roots or long decimals, whose sums no integers can compare.
PRECISION = Fraction(1, 10**11)


def _reason(instance: Instance, data: Data) -> str | None:
    if exact_numbers(instance) is None:
        return None
    return "the numbers need more digits than 64 bits hold, so the search rounded them down"


def _tolerance(instance: Instance, solution: Sequence[int]) -> Fraction:
    if not (exact := exact_numbers(instance)):
        return Fraction()
    legs, endless = exact.cost if instance.objective == "travel" else exact.journey, Fraction()
    for origin, stop in pairwise(route_of(instance, solution)):
        low, high = legs.between(origin, stop)
        if low != high or _has_all_digits_of_a_float(low / legs.factor):
            endless += low
    return PRECISION * endless


def _has_all_digits_of_a_float(entry: Fraction) -> bool:
    return 10**9 % entry.denominator != 0 and Fraction(f"{float(entry):.13e}") != entry


def _sharpen(instance: Instance, data: Data, best: Fraction) -> Data | None:
    times = times_of(instance)
    costs = costs_of(instance, times, ceiling=best)
    is_finer = costs.scale > 4 * scale(data) or (costs.is_exact and costs.scale != scale(data))
    return data_of(instance, times, costs) if is_finer else None


def _tighten(instance: Instance, data: Data) -> Data:
    times = times_of(instance, up=True)
    return data_of(instance, times, costs_of(instance, times))


RELAXATION = Relaxation(
    reason=_reason, value=exact_cost, tolerance=_tolerance, sharpen=_sharpen, tighten=_tighten
)
