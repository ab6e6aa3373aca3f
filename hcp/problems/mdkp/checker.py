"""The profit of a choice of items. Nothing here is shared with the model."""

from collections.abc import Sequence

from hcp.errors import Violation
from hcp.files.numbers import from_units
from hcp.problems.mdkp.instance import Instance


def check(instance: Instance, solution: Sequence[int]) -> int | float:
    """`solution` lists the items that are taken."""
    count, taken = len(instance.profit), set()
    for item in solution:
        if not 0 <= item < count:
            raise Violation(f"there is no item {item}: the items are 0 to {count - 1}")
        if item in taken:
            raise Violation(f"item {item} is taken twice")
        taken.add(item)
    for dimension, capacity in enumerate(instance.capacity):
        load = sum(int(instance.weight[dimension][item]) for item in taken)
        if load > capacity:
            raise Violation(
                f"the items weigh {load} in dimension {dimension}, over its capacity of {capacity}"
            )
    return from_units(sum(int(instance.profit[item]) for item in taken), int(instance.places))
