"""Re-scoring a tour from the instance alone. Nothing here is shared with the model."""

from collections.abc import Sequence
from itertools import pairwise

from hcp.errors import Violation
from hcp.files.messages import listed
from hcp.files.numbers import from_units
from hcp.problems.tsptw.instance import Instance
from hcp.problems.tsptw.wording import stop_label, time_label


def check(instance: Instance, solution: Sequence[int]) -> float:
    """The cost of visiting the customers in this order; Violation names the first broken rule."""
    _check_visits(instance, solution)
    depot = instance.depot
    cost, clock = 0, int(instance.open[depot])
    for origin, stop in pairwise([depot, *solution, depot]):
        cost += int(instance.cost[origin, stop])
        clock = max(clock + int(instance.travel[origin, stop]), int(instance.open[stop]))
        if clock > instance.close[stop]:
            raise Violation(
                f"{stop_label(instance, stop)} is reached at {time_label(instance, clock, True)}, "
                f"after its deadline of {time_label(instance, instance.close[stop], True)}"
            )
    return from_units(cost, instance.places)


def _check_visits(instance: Instance, solution: Sequence[int]) -> None:
    count = len(instance.open)
    waiting = set(range(count)) - {instance.depot}
    for stop in solution:
        if not 0 <= stop < count:
            raise Violation(f"there is no stop {stop}: the rows are 0 to {count - 1}")
        if stop == instance.depot:
            raise Violation("the depot is visited in the middle of the tour")
        if stop not in waiting:
            raise Violation(f"{stop_label(instance, stop)} is visited twice")
        waiting.remove(stop)
    if waiting:
        missed = listed(stop_label(instance, stop) for stop in sorted(waiting))
        raise Violation(f"the tour never visits {missed}")
