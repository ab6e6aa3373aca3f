"""Counting open stacks from the products' order alone. Nothing here is shared with the model."""

from collections.abc import Sequence

from hcp.problems.mosp.instance import Instance
from hcp.problems.orders import check_order, spans


def check(instance: Instance, solution: Sequence[int]) -> int:
    """The most stacks that are open at once, when the products are made in this order."""
    check_order(solution, len(instance.ordered), "product")
    return int(spans(instance.ordered[solution]).sum(axis=1).max())
