"""What people are told about a balanced line."""

from collections.abc import Sequence

import hcp
from hcp.problems.salbp1.instance import Instance, build, encode


def why_infeasible(instance: Instance) -> str | None:
    for task, time in enumerate(instance.time):
        if time > instance.cycle:
            return f"task {task} takes {time}, over the cycle of {instance.cycle}"
    return None


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    table: list[dict[str, object]] = []
    for station, tasks in _stations(instance, solution).items():
        busy = sum(int(instance.time[task]) for task in tasks)
        order = " ".join(map(str, tasks))
        table.append(
            {"station": station, "tasks": order, "busy": busy, "idle": instance.cycle - busy}
        )
    return table


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    panel = hcp.Panel("Stations", x="Time", y="Station")
    for station, tasks in _stations(instance, solution).items():
        for task in tasks:
            panel.bar(station, instance.time[task], label=task)
    return panel.rule(instance.cycle, label="cycle")


def _stations(instance: Instance, solution: Sequence[int]) -> dict[int, list[int]]:
    """The tasks of each station, in an order in which they can be done."""
    stations: dict[int, list[int]] = {}
    for task in encode(build(instance, direction="forward"), solution):
        stations.setdefault(solution[task], []).append(task)
    return stations
