"""What people are told about an instance and its tour."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hcp.problems.tsptw.infeasibility import why_infeasible as why_infeasible
from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.precision.exact import Window
from hcp.problems.tsptw.wording import amount_label, plain_number, time_label


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def names(instance: Instance) -> tuple[str, ...] | None:
    return instance.names


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, Any]]:
    """The schedule, from leaving the depot to coming back."""
    return [_visit(instance, *arrival) for arrival in _arrivals(instance, solution)]


def start_times(instance: Instance, solution: Sequence[int]) -> list[float]:
    """When service starts at each customer, in the units of `picture`."""
    return [
        plain_number(max(arrival, window.open))
        for _, arrival, window in _arrivals(instance, solution)[1:-1]
    ]


def picture(instance: Instance) -> dict[str, Any]:
    """What it takes to draw any tour."""
    numbers, points = Numbers(instance), instance.coordinates
    windows = [numbers.window(stop) for stop in range(len(instance.open))]
    return {
        "kind": "tour",
        "depot": instance.depot,
        "names": list(instance.names) if instance.names else None,
        "coordinates": None if points is None else [[float(f"{v:.8g}") for v in p] for p in points],
        "open": [plain_number(window.open) for window in windows],
        "close": [None if close is None else plain_number(close) for _, close in windows],
        "clock_times": instance.clock_times,
    }


def _arrivals(instance: Instance, solution: Sequence[int]) -> list[tuple[int, Fraction, Window]]:
    depot, numbers = instance.depot, Numbers(instance)
    arrivals = [(depot, numbers.window(depot).open, numbers.window(depot))]
    for origin, stop in pairwise([depot, *solution, depot]):
        _, arrival, window = arrivals[-1]
        arrival = max(arrival, window.open) + numbers.travel(origin, stop)[0]
        arrivals.append((stop, arrival, numbers.window(stop)))
    return arrivals


def _visit(instance: Instance, stop: int, arrival: Fraction, window: Window) -> dict[str, Any]:
    opening, closing = window
    end = "any time" if closing is None else time_label(instance, closing)
    return {
        "stop": stop,
        **({"name": instance.names[stop]} if instance.names else {}),
        "arrival": time_label(instance, arrival),
        "wait": amount_label(instance, max(Fraction(), opening - arrival)),
        "window": f"{time_label(instance, opening)} to {end}",
    }
