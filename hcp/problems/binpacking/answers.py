"""What people are told about a packing."""

from collections.abc import Sequence

import hcp
from hcp.problems.binpacking.instance import Instance


def why_infeasible(instance: Instance) -> str | None:
    for item, weight in enumerate(instance.weight):
        if weight > instance.capacity:
            return f"item {item} weighs {weight}, over the capacity of {instance.capacity}"
    return None


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    contents: dict[int, list[int]] = {}
    for item, number in enumerate(solution):
        contents.setdefault(number, []).append(item)
    return [
        {
            "bin": number,
            "items": " ".join(map(str, items)),
            "weights": " + ".join(str(instance.weight[item]) for item in items),
            "room": int(instance.capacity - sum(instance.weight[item] for item in items)),
        }
        for number, items in sorted(contents.items())
    ]


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    panel = hcp.Panel("Bins", x="Weight", y="Bin")
    for item, number in enumerate(solution):
        panel.bar(number, instance.weight[item], label=item)
    return panel.rule(instance.capacity, label="capacity")
