"""Bin packing as a didppy model, with the symmetry breaking and bounds of Kuroiwa and Beck."""

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Answer, Job
from hcp.errors import InputError
from hcp.problems.binpacking.instance import build, decode


def formulate(job: Job) -> Formulation | Answer:
    data = build(job.instance)
    if data.weight[0] > data.capacity:
        return Answer(proved=True)
    check_size(data.weight, data.capacity)
    model, rest = dp.Model(), dp.IntExpr.state_cost()
    items = model.add_object_type(number=len(data.weight))
    unpacked = model.add_set_var(items, list(range(len(data.weight))))
    # The first item opens the first bin, even if it weighs nothing.
    room = model.add_int_resource_var(0 if data.weight[-1] else -1, less_is_better=False)
    bins = model.add_element_resource_var(items, 0, less_is_better=True)
    weights = model.add_int_table(data.weight.tolist())
    nothing_fits = model.add_bool_state_fun(weights.min(unpacked) > room)
    model.add_base_case([unpacked.is_empty()])
    for item, weight in enumerate(data.weight.tolist()):
        is_left, leaves = unpacked.contains(item), (unpacked, unpacked.remove(item))
        pack = dp.Transition(
            name=str(item),
            cost=rest,
            preconditions=[is_left, weight <= room, bins <= item + 1],
            effects=[leaves, (room, room - weight)],
        )
        model.add_transition(pack)
        open_bin = dp.Transition(
            name=str(item),
            cost=1 + rest,
            preconditions=[is_left, bins <= item, nothing_fits],
            effects=[leaves, (room, data.capacity - weight), (bins, bins + 1)],
        )
        model.add_transition(open_bin, forced=True)
    add_bounds(model, unpacked, room, data.weight, data.capacity)
    return Formulation(model, lambda steps: decode(data, np.array(steps, np.int64)))


def check_size(weight: np.ndarray, capacity: int) -> None:
    if weight.sum() + capacity > LARGEST_INTEGER:
        raise InputError(f"DIDP needs a total of at most {LARGEST_INTEGER:,}, with the capacity")


def add_bounds(
    model: dp.Model, items: dp.SetVar, room: dp.IntResourceVar, weight: np.ndarray, capacity: int
) -> None:
    """By weight, in halves of a bin, and in sixths."""
    total = model.add_int_table(weight.tolist())[items]
    model.add_dual_bound((total - dp.max(room, 0) + capacity - 1) // capacity)
    halves = model.add_int_table((1 + np.sign(2 * weight - capacity)).tolist())
    model.add_dual_bound((halves[items] + 1) // 2 - (2 * room >= capacity).if_then_else(1, 0))
    third, two_thirds = np.sign(3 * weight - capacity), np.sign(3 * weight - 2 * capacity)
    scores = np.select([two_thirds > 0, two_thirds == 0, third > 0, third == 0], [6, 4, 3, 2])
    sixths = model.add_int_table(scores.tolist())
    model.add_dual_bound((sixths[items] + 5) // 6 - (3 * room >= capacity).if_then_else(1, 0))
