"""What people are told about a choice of items."""

from collections.abc import Sequence

import numpy as np

import hcp
from hcp.files.numbers import format_units
from hcp.problems.mdkp.instance import Instance


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    """The items taken, their sums, and the capacities."""
    profit, weight = np.asarray(instance.profit), np.asarray(instance.weight)

    def row(label: int | str, items: list[int]) -> dict[str, object]:
        gain = format_units(profit[items].sum(), instance.places)
        return {"item": label, "profit": gain, "weights": _spaced(weight[:, items].sum(axis=1))}

    limits: dict[str, object] = {
        "item": "capacity",
        "profit": "",
        "weights": _spaced(instance.capacity),
    }
    return [*(row(item, [item]) for item in solution), row("total", list(solution)), limits]


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    panel = hcp.Panel("Loads", x="Percent of the capacity", y="Dimension")
    for dimension, capacity in enumerate(instance.capacity):
        for item in solution:
            share = instance.weight[dimension][item] / max(capacity, 1)
            panel.bar(dimension, 100 * share, label=item)
    return panel.rule(100, label="capacity")


def _spaced(numbers: np.ndarray) -> str:
    return " ".join(map(str, numbers))
