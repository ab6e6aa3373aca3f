"""How stops and times are written for people."""

from fractions import Fraction

from hcp.files.clock import format_clock
from hcp.files.numbers import format_units
from hcp.problems.tsptw.instance import Instance

_PLACES_SHOWN, _PLACES_OF_A_REASON = 5, 9


def stop_label(instance: Instance, stop: int) -> str:
    label = "the depot" if stop == instance.depot else f"stop {stop}"
    return f"{label} ({instance.names[stop]})" if instance.names else label


def time_label(instance: Instance, time: Fraction, exact: bool = False) -> str:
    """`exact` keeps the small difference that makes a stop late."""
    if instance.clock_times:
        return format_clock(time, seconds=exact)
    return _decimal(time, _PLACES_OF_A_REASON) if exact else amount_label(instance, time)


def late_labels(instance: Instance, arrival: Fraction, deadline: Fraction) -> tuple[str, str]:
    """With enough places to tell the two apart."""
    labels = time_label(instance, arrival, True), time_label(instance, deadline, True)
    if labels[0] != labels[1] or arrival <= deadline:
        return labels
    places = len(str(int(1 / (arrival - deadline)))) + 1
    if instance.clock_times:
        return f"{labels[0]} and {_decimal((arrival - deadline) * 60, places)} s", labels[1]
    return _decimal(arrival, places), _decimal(deadline, places)


def amount_label(instance: Instance, amount: Fraction) -> str:
    return _decimal(amount, 1 if instance.clock_times else _PLACES_SHOWN)


def plain_number(number: Fraction) -> int | float:
    """An integer if it is whole, else the nearest float."""
    return int(number) if number.denominator == 1 else float(number)


def _decimal(number: Fraction, places: int) -> str:
    return format_units(round(number * 10**places), places)
