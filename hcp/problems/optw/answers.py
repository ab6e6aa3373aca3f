"""What people are told about an instance and its route."""

from collections.abc import Iterator, Sequence
from functools import partial

import hcp
from hcp.files.numbers import from_units
from hcp.problems.optw.checker import arrivals
from hcp.problems.optw.instance import Instance


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    time = partial(from_units, places=instance.decimals)
    return [
        {
            "stop": node,
            "arrival": time(arrival),
            "wait": time(max(0, instance.open[node] - arrival)),
            "window": f"{time(instance.open[node])} to {time(instance.close[node])}",
            "profit": int(instance.profit[node]) if node else 0,
        }
        for node, arrival in arrivals(instance, solution)
    ]


def picture(instance: Instance, solution: Sequence[int]) -> Iterator[hcp.Panel]:
    """A map, and the schedule."""
    points, served = instance.points, set(solution)
    plan = hcp.Panel("Route", to_scale=True).path(
        points[[0, *solution, 0]].tolist(), group="served"
    )
    for node in range(1, len(points)):
        plan.point(*points[node], label=node, group="served" if node in served else "left out")
    yield plan.point(*points[0], label=0, group="depot")
    if served:
        time = partial(from_units, places=instance.decimals)
        windows = hcp.Panel("Time windows", x="Time", y="Stops in order")
        progress = []
        for node, arrival in list(arrivals(instance, solution))[:-1]:
            opening, closing = instance.open[node], instance.close[node]
            windows.bar(str(node), time(closing - opening), start=time(opening), group="window")
            windows.point(time(arrival), str(node), group="arrival")
            progress += [(time(at), str(node)) for at in sorted({arrival, max(arrival, opening)})]
        yield windows.path(progress, group="arrival")
