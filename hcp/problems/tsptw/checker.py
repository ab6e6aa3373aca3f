"""Re-scoring a tour from the instance alone. Nothing here is shared with the model."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from hcp.errors import Violation
from hcp.files.messages import listed
from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.precision.exact import DIGITS
from hcp.problems.tsptw.schedule import Timetable, Visit, route_of, time_taken
from hcp.problems.tsptw.wording import late_labels, plain_number, stop_label


def check(instance: Instance, solution: Sequence[int]) -> float:
    """The objective of serving the customers in this order; Violation names the broken rule."""
    return plain_number(exact_cost(instance, solution))


def exact_cost(instance: Instance, solution: Sequence[int]) -> Fraction:
    """In the user's own numbers, with 30 digits or more of any square root."""
    _check_visits(instance, solution)
    numbers, route = Numbers(instance), route_of(instance, solution)
    _check_legs(instance, route)
    # A sum with a root that is no fraction never equals a window's end, so enough digits decide.
    digits = DIGITS
    while (time := _time_taken(instance, Timetable(numbers, route, digits))) is None:
        digits *= 2
    if instance.objective != "travel":
        return time
    return sum((numbers.cost(origin, stop)[0] for origin, stop in pairwise(route)), Fraction())


def _time_taken(instance: Instance, below: Timetable) -> Fraction | None:
    """None where the digits leave it open. Raises Violation for a stop that is surely late."""
    soonest, above = below.earliest(), below.from_above()
    latest = soonest if above is below else above.earliest()
    for low, high in zip(soonest, latest, strict=True):
        if low.is_late:
            raise _lateness(instance, low)
        if high.is_late or high.window != low.window:
            return None
    if instance.objective != "duration":
        return time_taken(soonest)
    least, most = time_taken(below.shortest()), time_taken(above.shortest())
    return least if most - least <= above.total_travel - below.total_travel else None


def _lateness(instance: Instance, visit: Visit) -> Violation:
    arrival, due = late_labels(instance, visit.start, visit.window.close or Fraction())
    stop = stop_label(instance, visit.stop)
    return Violation(f"{stop} is reached at {arrival}, after its deadline of {due}")


def _check_legs(instance: Instance, route: list[int]) -> None:
    if not isinstance(instance.end, str) and route[-1] != instance.end:
        end, last = stop_label(instance, instance.end), stop_label(instance, route[-1])
        raise Violation(f"the route must end at {end}, and ends at {last}")
    for origin, stop in pairwise(route):
        if instance.closed is not None and instance.closed[origin, stop]:
            ends = f"from {stop_label(instance, origin)} to {stop_label(instance, stop)}"
            raise Violation(f"the leg {ends} cannot be taken")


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
