"""Re-scoring routes from the instance alone. Nothing here is shared with the model."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from hcp.errors import Violation
from hcp.files.messages import counted, listed
from hcp.problems.cvrp.instance import Instance


def routes_of(instance: Instance, solution: Sequence[int]) -> list[list[int]]:
    runs = groupby(solution, key=lambda node: node != instance.depot)
    return [list(run) for is_route, run in runs if is_route]


def length_of(instance: Instance, route: Sequence[int]) -> int:
    legs = pairwise([instance.depot, *route, instance.depot])
    return sum(int(instance.distance[origin][node]) for origin, node in legs)


def check(instance: Instance, solution: Sequence[int]) -> int:
    routes, count = routes_of(instance, solution), len(instance.demand)
    waiting = set(range(count)) - {instance.depot}
    for number, route in enumerate(routes, start=1):
        for customer in route:
            if not 0 <= customer < count:
                raise Violation(f"there is no node {customer}: the rows are 0 to {count - 1}")
            if customer not in waiting:
                raise Violation(f"customer {customer} is served twice")
            waiting.remove(customer)
        if (load := sum(instance.demand[customer] for customer in route)) > instance.capacity:
            limit = instance.capacity
            raise Violation(f"route {number} carries {load}, over the capacity of {limit}")
    if waiting:
        raise Violation(f"no route serves customer {listed(map(str, sorted(waiting)))}")
    if instance.vehicles is not None and len(routes) > instance.vehicles:
        fleet = counted(instance.vehicles, "vehicle")
        raise Violation(f"there are {len(routes)} routes for {fleet}")
    return sum(length_of(instance, route) for route in routes)
