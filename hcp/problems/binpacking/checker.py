"""Counting the bins of a packing. Nothing here is shared with the model."""

from collections import Counter
from collections.abc import Sequence

from hcp.errors import Violation
from hcp.problems.binpacking.instance import Instance


def check(instance: Instance, solution: Sequence[int]) -> int:
    """`solution` has the bin of each item."""
    if len(solution) != len(instance.weight):
        raise Violation(
            f"give a bin for each of the {len(instance.weight)} items, not for {len(solution)}"
        )
    loads = Counter[int]()
    for item, number in enumerate(solution):
        if number < 0:
            raise Violation(f"item {item} is in bin {number}, but bins count from 0")
        loads[number] += int(instance.weight[item])
    for number, load in sorted(loads.items()):
        if load > instance.capacity:
            raise Violation(f"bin {number} holds {load}, over the capacity of {instance.capacity}")
    return len(loads)
