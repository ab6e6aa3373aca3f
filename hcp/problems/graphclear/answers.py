"""A sweep as a table and as a picture."""

from collections.abc import Sequence

import hcp
from hcp.problems.graphclear.checker import blockers, check
from hcp.problems.graphclear.instance import Instance


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, int]]:
    sweeping, blocking = instance.sweep[solution].tolist(), blockers(instance, solution).tolist()
    return [
        {"node": node, "sweeping": inside, "blocking": outside, "robots": inside + outside}
        for node, inside, outside in zip(solution, sweeping, blocking, strict=True)
    ]


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    panel = hcp.Panel("Robots in each step", x="Robots", y="Step")
    for step, row in enumerate(describe(instance, solution)):
        panel.bar(step, row["blocking"], group="blocking")
        panel.bar(step, row["sweeping"], label=row["node"], group="sweeping")
    return panel.rule(check(instance, solution), label="peak")
