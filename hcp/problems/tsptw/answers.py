"""What people are told about an instance and its tour."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import hcp
from hcp.problems.tsptw.infeasibility import why_infeasible as why_infeasible
from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.schedule import Visit, route_of, schedule
from hcp.problems.tsptw.wording import amount_label, time_label


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def names(instance: Instance) -> tuple[str, ...] | None:
    return instance.names


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    """The schedule, from leaving the depot to the route's end. By time, with each departure."""
    visits = schedule(instance, solution)
    rows = [_row(instance, visit) for visit in visits]
    if instance.objective != "travel":
        for row, visit in zip(rows, visits, strict=True):
            row["departure"] = time_label(instance, visit.departure)
    return rows


def picture(instance: Instance, solution: Sequence[int]) -> Iterator[hcp.Panel]:
    """A map if the stops have places, and a timeline. Its line is level while the vehicle stays."""
    depot, places = instance.depot, instance.coordinates
    labels = instance.names or range(len(instance.open))
    if places is not None:
        tour = hcp.Panel("Tour", to_scale=True)
        tour.path(places[stop] for stop in route_of(instance, solution))
        for stop in solution:
            tour.point(*places[stop], label=labels[stop])
        yield tour.point(*places[depot], label=labels[depot], group="depot")
    times = hcp.Panel("Time windows", x="Time", y="Stops in order", clock=instance.clock_times)
    numbers, visits = Numbers(instance), schedule(instance, solution)[1:]
    progress: list[tuple[Fraction, str]] = []
    for position, (stop, visit) in enumerate(zip(solution, visits, strict=False), 1):
        row = f"{position}. {labels[stop]}" if instance.names else str(stop)
        for opening, closing in numbers.windows(stop):
            length = math.inf if closing is None else closing - opening
            times.bar(row, length, start=opening, group="window")
        times.point(visit.arrival, row, group="arrival")
        progress += dict.fromkeys([(visit.arrival, row), (visit.departure, row)])
    yield times.path(progress, group="arrival")


def _row(instance: Instance, visit: Visit) -> dict[str, object]:
    opening, closing = visit.window
    end = "any time" if closing is None else time_label(instance, closing)
    return {
        "stop": visit.stop,
        **({"name": instance.names[visit.stop]} if instance.names else {}),
        "arrival": time_label(instance, visit.arrival),
        "wait": amount_label(instance, visit.wait),
        "window": f"{time_label(instance, opening)} to {end}",
    }
