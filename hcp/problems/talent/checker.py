"""Adding up a film's wages from the instance alone. Nothing here is shared with the model."""

from collections.abc import Sequence

from hcp.problems.orders import check_order, spans
from hcp.problems.talent.instance import Instance


def check(instance: Instance, solution: Sequence[int]) -> int:
    """All wages, for work and for waiting, when the scenes are shot in this order."""
    check_order(solution, len(instance.days), "scene")
    return int(instance.days[solution] @ spans(instance.plays.T[solution]) @ instance.wage)
