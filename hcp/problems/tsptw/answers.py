"""What people are told about an instance and its tour."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from hcp.files.numbers import from_units
from hcp.problems.tsptw.infeasibility import why_infeasible as why_infeasible
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance
from hcp.problems.tsptw.wording import amount_label, time_label


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def names(instance: Instance) -> tuple[str, ...] | None:
    return instance.names


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, Any]]:
    """The schedule, from leaving the depot to coming back."""
    return [_visit(instance, stop, arrival) for stop, arrival in _arrivals(instance, solution)]


def start_times(instance: Instance, solution: Sequence[int]) -> list[float]:
    """When service starts at each customer, in the units of `picture`."""
    return [
        from_units(max(arrival, instance.open[stop]), instance.places)
        for stop, arrival in _arrivals(instance, solution)[1:-1]
    ]


def picture(instance: Instance) -> dict[str, Any]:
    """What it takes to draw any tour."""
    places, points = instance.places, instance.coordinates
    return {
        "kind": "tour",
        "depot": instance.depot,
        "names": list(instance.names) if instance.names else None,
        "coordinates": None if points is None else [[float(f"{v:.8g}") for v in p] for p in points],
        "open": [from_units(time, places) for time in instance.open],
        "close": [None if t == NO_DEADLINE else from_units(t, places) for t in instance.close],
        "clock_times": instance.clock_times,
    }


def _arrivals(instance: Instance, solution: Sequence[int]) -> list[tuple[int, int]]:
    depot = instance.depot
    arrivals = [(depot, int(instance.open[depot]))]
    for origin, stop in pairwise([depot, *solution, depot]):
        start = max(arrivals[-1][1], int(instance.open[origin]))
        arrivals.append((stop, start + int(instance.travel[origin, stop])))
    return arrivals


def _visit(instance: Instance, stop: int, arrival: int) -> dict[str, Any]:
    opening, closing = int(instance.open[stop]), int(instance.close[stop])
    end = "any time" if closing == NO_DEADLINE else time_label(instance, closing)
    return {
        "stop": stop,
        **({"name": instance.names[stop]} if instance.names else {}),
        "arrival": time_label(instance, arrival),
        "wait": amount_label(instance, max(0, opening - arrival)),
        "window": f"{time_label(instance, opening)} to {end}",
    }
