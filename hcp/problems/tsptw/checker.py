"""Re-scoring a tour from the instance alone. Nothing here is shared with the model."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from hcp.errors import Violation
from hcp.files.messages import listed
from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.precision.exact import DIGITS
from hcp.problems.tsptw.wording import late_labels, plain_number, stop_label


def check(instance: Instance, solution: Sequence[int]) -> float:
    """The cost of visiting the customers in this order; Violation names the first broken rule."""
    return plain_number(exact_cost(instance, solution))


def exact_cost(instance: Instance, solution: Sequence[int]) -> Fraction:
    """In the user's own numbers, with 30 digits or more of any square root."""
    _check_visits(instance, solution)
    numbers, digits = Numbers(instance), DIGITS
    legs = list(pairwise([instance.depot, *solution, instance.depot]))
    # A sum with a root that is no fraction never equals a deadline, so enough digits decide.
    while not _is_surely_on_time(instance, numbers, legs, digits):
        digits *= 2
    return sum((numbers.cost(origin, stop)[0] for origin, stop in legs), Fraction())


def _is_surely_on_time(
    instance: Instance, numbers: Numbers, legs: list[tuple[int, int]], digits: int
) -> bool:
    """False where these digits leave it open. Raises Violation for a stop that is surely late."""
    soonest = latest = numbers.window(instance.depot).open
    for origin, stop in legs:
        (opening, deadline), (low, high) = (
            numbers.window(stop),
            numbers.travel(origin, stop, digits),
        )
        soonest, latest = max(soonest + low, opening), max(latest + high, opening)
        if deadline is not None and latest > deadline:
            if soonest <= deadline:
                return False
            arrival, due = late_labels(instance, soonest, deadline)
            raise Violation(
                f"{stop_label(instance, stop)} is reached at {arrival}, after its deadline of {due}"
            )
    return True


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
