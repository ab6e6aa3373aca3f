"""What people are told about an instance and its path."""

from collections.abc import Sequence

import numpy as np

import hcp
from hcp.problems.mpdtsp.instance import Instance
from hcp.problems.sop.answers import legs


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    rows = zip(legs(np.asarray(instance.cost), solution), _loads(instance, solution), strict=True)
    return [row | {"load": load} for row, load in rows]


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    loads, panel = _loads(instance, solution), hcp.Panel("Load", x="Stops made", y="Load")
    steps = [(at + end, load) for at, load in enumerate(loads[:-1]) for end in (0, 1)]
    panel.path([*steps, (len(solution), loads[-1])], group="load")
    for at, node in enumerate([0, *solution]):
        panel.point(at, loads[at], label=node, group="load")
    return panel.path([(at, instance.capacity) for at in (0, len(solution))], group="capacity")


def why_infeasible(instance: Instance) -> str | None:
    for sign, verb in ((1, "picks up"), (-1, "takes delivery of")):
        weight = np.maximum(sign * np.asarray(instance.demand), 0).sum(axis=1)
        if weight.max() > instance.capacity:
            node, capacity = weight.argmax(), instance.capacity
            return f"node {node} {verb} {weight[node]}, more than the capacity of {capacity}"
    return None


def _loads(instance: Instance, solution: Sequence[int]) -> list[int]:
    return np.sum(instance.demand, axis=1)[[0, *solution]].cumsum().tolist()
