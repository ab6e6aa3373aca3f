"""What people are told about an instance and its tour."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

import hcp
from hcp.problems.tsptw.infeasibility import why_infeasible as why_infeasible
from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.precision.exact import Window
from hcp.problems.tsptw.wording import amount_label, time_label


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def names(instance: Instance) -> tuple[str, ...] | None:
    return instance.names


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    """The schedule, from leaving the depot to coming back."""
    return [_visit(instance, *arrival) for arrival in _arrivals(instance, solution)]


def picture(instance: Instance, solution: Sequence[int]) -> Iterator[hcp.Panel]:
    """A map if the stops have places, and the schedule."""
    depot, places = instance.depot, instance.coordinates
    labels = instance.names or range(len(instance.open))
    if places is not None:
        tour = hcp.Panel("Tour", to_scale=True)
        tour.path(places[stop] for stop in (depot, *solution, depot))
        for stop in solution:
            tour.point(*places[stop], label=labels[stop])
        yield tour.point(*places[depot], label=labels[depot], group="depot")
    times = hcp.Panel("Time windows", x="Time", y="Stops in order", clock=instance.clock_times)
    for position, (stop, arrival, window) in enumerate(_arrivals(instance, solution)[1:-1], 1):
        row = f"{position}. {labels[stop]}" if instance.names else str(stop)
        length = math.inf if window.close is None else window.close - window.open
        times.bar(row, length, start=window.open, group="window")
        times.point(max(arrival, window.open), row, group="start of service")
    yield times


def _arrivals(instance: Instance, solution: Sequence[int]) -> list[tuple[int, Fraction, Window]]:
    depot, numbers = instance.depot, Numbers(instance)
    arrivals = [(depot, numbers.window(depot).open, numbers.window(depot))]
    for origin, stop in pairwise([depot, *solution, depot]):
        _, arrival, window = arrivals[-1]
        arrival = max(arrival, window.open) + numbers.travel(origin, stop)[0]
        arrivals.append((stop, arrival, numbers.window(stop)))
    return arrivals


def _visit(instance: Instance, stop: int, arrival: Fraction, window: Window) -> dict[str, object]:
    opening, closing = window
    end = "any time" if closing is None else time_label(instance, closing)
    return {
        "stop": stop,
        **({"name": instance.names[stop]} if instance.names else {}),
        "arrival": time_label(instance, arrival),
        "wait": amount_label(instance, max(Fraction(), opening - arrival)),
        "window": f"{time_label(instance, opening)} to {end}",
    }
