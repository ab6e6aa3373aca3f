"""Re-scoring a route from the instance alone. Nothing here is shared with the model."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hcp.errors import Violation
from hcp.files.numbers import format_units
from hcp.problems.optw.instance import Instance


def arrivals(instance: Instance, solution: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Each customer and then the depot, with the time of arrival there."""
    time = 0
    for origin, node in pairwise([0, *solution, 0] if len(solution) else []):
        time = max(time, int(instance.open[origin]))
        time += int(instance.service[origin] + instance.distance[origin, node])
        yield node, time


def check(instance: Instance, solution: Sequence[int]) -> int:
    served: set[int] = set()
    for customer in solution:
        if not 1 <= customer < len(instance.profit):
            last = len(instance.profit) - 1
            raise Violation(f"there is no customer {customer}: they are 1 to {last}")
        if customer in served:
            raise Violation(f"customer {customer} is served twice")
        served.add(customer)
    for node, time in arrivals(instance, solution):
        if time > instance.close[node]:
            late, due = (format_units(t, instance.decimals) for t in (time, instance.close[node]))
            name = f"customer {node}" if node else "the depot"
            raise Violation(f"{name} is reached at {late}, after it closes at {due}")
    return sum(int(instance.profit[customer]) for customer in served)
