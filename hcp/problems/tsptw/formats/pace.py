"""How long a leg takes, given its unit, the windows' unit and a speed."""

import math
from fractions import Fraction

from hcp.errors import InputError
from hcp.files.units import HOUR
from hcp.problems.tsptw.formats.stops import Stops


def set_pace(stops: Stops, speed: float | None) -> None:
    """The speed is the decimal that it prints as: in km/h if the legs are in a unit of length."""
    if speed is not None and not 0 < speed < math.inf:
        raise InputError(f"--set speed: expected a number above 0, not {speed}")
    unit, clock = stops.leg_unit, stops.time_unit
    if unit is None:
        stops.time_factor = 1 / Fraction(str(speed or 1))
    elif unit.kind == "time":
        if speed is not None:
            raise InputError(f"--set speed goes with distances, and the legs are in {unit.name}")
        stops.time_factor = unit.size / clock.size
        note = f"the legs are in {unit.name}"
        if stops.journey is None and unit.size != clock.size:
            stops.cost_factor = stops.time_factor
            note += f"; the objective is in {clock.name}, as the windows are"
        stops.notes.append(note)
    elif speed is not None:
        stops.time_factor = unit.size / Fraction(str(speed)) * HOUR.size / clock.size
        stops.notes.append(
            f"the legs are in {unit.name}, at {speed:g} km/h; times are {clock.name}"
        )
    elif stops.needs_speed:
        raise InputError(f"{stops.needs_speed} need a speed in km/h, such as --set speed=40")
    else:
        pace = float(unit.size * HOUR.size / clock.size)
        stops.notes.append(
            f"the legs are in {unit.name}, at {pace:g} km/h; --set speed changes that"
        )
