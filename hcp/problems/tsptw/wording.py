"""How stops and times are written for people."""

from fractions import Fraction

from hcp.files.clock import format_clock
from hcp.files.numbers import format_units
from hcp.problems.tsptw.instance import Instance

_PLACES_SHOWN = 5


def stop_label(instance: Instance, stop: int) -> str:
    label = "the depot" if stop == instance.depot else f"stop {stop}"
    return f"{label} ({instance.names[stop]})" if instance.names else label


def time_label(instance: Instance, units: int, exact: bool = False) -> str:
    """`exact` keeps the small difference that makes a stop late."""
    if instance.clock_times:
        return format_clock(Fraction(int(units), 10**instance.places), seconds=exact)
    return format_units(units, instance.places) if exact else amount_label(instance, units)


def amount_label(instance: Instance, units: int) -> str:
    places = min(instance.places, 1 if instance.clock_times else _PLACES_SHOWN)
    return format_units(round(Fraction(int(units), 10 ** (instance.places - places))), places)
