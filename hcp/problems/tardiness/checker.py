"""The weighted tardiness of an order of jobs. Nothing here is shared with the model."""

from collections.abc import Sequence

from hcp.problems.orders import check_order
from hcp.problems.tardiness.instance import Instance


def check(instance: Instance, solution: Sequence[int]) -> int:
    """`solution` lists the jobs in the order in which they run."""
    check_order(solution, len(instance.duration), "job")
    clock = total = 0
    for job in solution:
        clock += int(instance.duration[job])
        if clock > instance.due[job]:
            total += int(instance.weight[job]) * (clock - int(instance.due[job]))
    return total
