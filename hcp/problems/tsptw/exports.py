"""The schedule that a driver takes along."""

from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction

import hcp
from hcp.files.clock import format_clock
from hcp.problems.tsptw.instance import Instance
from hcp.problems.tsptw.schedule import Visit, schedule
from hcp.problems.tsptw.wording import plain_number

_PLACES = 9
_PLACES_OF_A_MINUTE = 3


@hcp.hook
def export(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    return [_row(instance, visit) for visit in schedule(instance, solution)]


@hcp.hook
def is_on_globe(instance: Instance) -> bool:
    return instance.on_globe and instance.coordinates is not None


def _row(instance: Instance, visit: Visit) -> dict[str, object]:
    row: dict[str, object] = {"stop": int(visit.stop)}
    if instance.names:
        row["name"] = instance.names[visit.stop]
    row |= {
        "arrival": _time(instance, visit.arrival),
        "wait": _amount(instance, visit.wait),
        "start": _time(instance, visit.start),
        "departure": _time(instance, visit.departure),
        "slack": _amount(instance, visit.slack),
        "open": _time(instance, visit.window.open),
        "close": _time(instance, visit.window.close),
    }
    if instance.coordinates is not None:
        x, y = instance.coordinates[visit.stop].tolist()
        row |= {"latitude": y, "longitude": x} if instance.on_globe else {"x": x, "y": y}
    return row


def _time(instance: Instance, time: Fraction | None) -> str | float | None:
    """A clock time is given to the second, with its date if the instance has dates."""
    if time is None or not instance.clock_times:
        return _amount(instance, time)
    seconds = round(time * 60)
    if instance.midnight:
        return str(instance.midnight + timedelta(seconds=seconds))
    return format_clock(Fraction(seconds, 60), seconds=True)


def _amount(instance: Instance, amount: Fraction | None) -> float | None:
    places = _PLACES_OF_A_MINUTE if instance.clock_times else _PLACES
    return None if amount is None else plain_number(round(amount, places))
