"""The multidimensional knapsack as a didppy model, after Kuroiwa and Beck.

Their bound by the best profit for a unit of weight is made safe for weights of 0.
"""

import math

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Job
from hcp.errors import InputError
from hcp.problems.mdkp.instance import build

_UPWARD = 1 + 1e-12  # so that rounding never lowers a ratio


def formulate(job: Job) -> Formulation:
    data = build(job.instance)
    in_file = data.row.argsort()
    profit, weight = data.profit[in_file], data.weight[in_file].T
    if profit.sum() > LARGEST_INTEGER:
        raise InputError(f"DIDP needs a total profit of at most {LARGEST_INTEGER:,}")
    model, rest = dp.Model(maximize=True), dp.IntExpr.state_cost()
    item = model.add_element_var(model.add_object_type(number=len(profit) + 1), 0)
    rooms = [model.add_int_var(capacity) for capacity in data.capacity.tolist()]
    needs = [model.add_int_table([*row, 0])[item] for row in weight.tolist()]
    model.add_base_case([item == len(profit)])
    take = dp.Transition(
        name="take",
        cost=model.add_int_table([*profit.tolist(), 0])[item] + rest,
        preconditions=[need <= room for need, room in zip(needs, rooms, strict=True)],
        effects=[(item, item + 1), *((r, r - need) for need, r in zip(needs, rooms, strict=True))],
    )
    model.add_transition(take)
    model.add_transition(dp.Transition("leave", rest, [], [(item, item + 1)]))

    later = model.add_int_table(_from_each(np.add, profit))[item]
    model.add_dual_bound(later)
    for row, room in zip(weight, rooms, strict=True):
        free = model.add_int_table(_from_each(np.add, profit * (row == 0)))
        ratios = _UPWARD * profit * (row > 0) / np.maximum(row, 1)
        most = model.add_float_table(_from_each(np.maximum, ratios))[item] * room
        if ratios.max() * data.capacity.max() > LARGEST_INTEGER:
            most = dp.min(most, float(LARGEST_INTEGER))
        model.add_dual_bound(free[item] + math.floor(most))
    return Formulation(
        model,
        decode=lambda steps: [row for row, step in enumerate(steps) if step == "take"],
        objective=lambda total: total if data.unit == 1 else total / data.unit,
    )


def _from_each(operation: np.ufunc, values: np.ndarray) -> list:
    """The sum, or the largest, of the values from each item on, and 0 past the last."""
    return operation.accumulate(np.append(values, 0)[::-1])[::-1].tolist()
