"""What people are told about a schedule."""

from collections.abc import Sequence

import hcp
from hcp.problems.tardiness.instance import Instance


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    table: list[dict[str, object]] = []
    finish = 0
    for job in solution:
        start, finish = finish, finish + int(instance.duration[job])
        due, weight = int(instance.due[job]), int(instance.weight[job])
        late = max(0, finish - due)
        times = {"start": start, "finish": finish, "due": due, "late": late}
        table.append({"job": job, **times, "weight": weight, "cost": weight * late})
    return table


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    panel, start = hcp.Panel("Schedule", x="Time"), 0
    for job in solution:
        duration, due = int(instance.duration[job]), int(instance.due[job])
        group = "late" if start + duration > due else "on time"
        panel.bar(f"job {job}", duration, start=start, group=group)
        panel.point(due, f"job {job}", group="due")
        start += duration
    return panel
