"""What people are told about an instance and its routes."""

from collections.abc import Iterator, Sequence

import numpy as np

import hcp
from hcp.files.messages import counted
from hcp.problems.cvrp.checker import length_of, routes_of
from hcp.problems.cvrp.instance import Instance


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    return [
        {
            "route": number,
            "load": sum(int(instance.demand[customer]) for customer in route),
            "distance": length_of(instance, route),
            "customers": " ".join(map(str, route)),
        }
        for number, route in enumerate(routes_of(instance, solution), start=1)
    ]


def picture(instance: Instance, solution: Sequence[int]) -> Iterator[hcp.Panel]:
    """A map if the nodes have places, and the loads."""
    routes, depot = list(enumerate(routes_of(instance, solution), start=1)), instance.depot
    if (points := instance.points) is not None:
        plan = hcp.Panel("Routes", to_scale=True)
        for number, route in routes:
            plan.path(points[[depot, *route, depot]].tolist(), group=f"route {number}")
            for customer in route:
                plan.point(*points[customer], label=customer, group=f"route {number}")
        yield plan.point(*points[depot], label=depot, group="depot")
    loads = hcp.Panel("Loads", x="Demand", y="Route")
    for number, route in routes:
        for customer in route:
            loads.bar(number, instance.demand[customer], label=customer)
    yield loads.rule(instance.capacity, label="capacity")


def why_infeasible(instance: Instance) -> str | None:
    demand, capacity, vehicles = np.asarray(instance.demand), instance.capacity, instance.vehicles
    if demand.max() > capacity:
        return f"customer {demand.argmax()} needs {demand.max()}, over the capacity of {capacity}"
    if vehicles is not None and demand.sum() > vehicles * capacity:
        fleet = counted(vehicles, "vehicle")
        return f"the demands add up to {demand.sum()}, too much for {fleet} of {capacity}"
    return None
