"""Sequential ordering as a didppy model, after Kuroiwa and Beck."""

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Job
from hcp.errors import InputError
from hcp.problems.precedences import closure
from hcp.problems.sop.instance import stated_precedences
from hcp.problems.sop.preparation import usable_arcs


def formulate(job: Job) -> Formulation:
    before = closure(stated_precedences(job.instance.cost))
    usable, last = usable_arcs(before), len(before) - 1
    model = dp.Model()
    nodes = model.add_object_type(number=last + 1)
    unvisited = model.add_set_var(nodes, list(range(1, last + 1)))
    place = model.add_element_var(nodes, 0)
    cost = model.add_int_table(usable_costs(job.instance.cost, usable).tolist())
    is_arc = model.add_bool_table(usable.tolist())
    for node in range(1, last + 1):
        predecessors = model.create_set_const(nodes, np.flatnonzero(before[:, node]).tolist())
        visit = dp.Transition(
            name=str(node),
            cost=cost[place, node] + dp.IntExpr.state_cost(),
            effects=[(unvisited, unvisited.remove(node)), (place, node)],
            preconditions=[
                unvisited.contains(node),
                is_arc[place, node],
                unvisited.isdisjoint(predecessors),
            ],
        )
        model.add_transition(visit)
    model.add_base_case([unvisited.is_empty()])
    entering, leaving = cheapest_arcs(job.instance.cost, usable)
    cheapest_in, cheapest_out = model.add_int_table(entering), model.add_int_table(leaving)
    model.add_dual_bound(cheapest_in[unvisited])
    model.add_dual_bound(cheapest_out[unvisited] + cheapest_out[place])
    return Formulation(model, lambda names: list(map(int, names)))


def usable_costs(cost: np.ndarray, usable: np.ndarray) -> np.ndarray:
    cost = np.where(usable, cost, 0)
    if cost.max(axis=1).sum() > LARGEST_INTEGER:
        raise InputError("these costs are too large for didppy's integers of 32 bits")
    return cost


def cheapest_arcs(cost: np.ndarray, usable: np.ndarray) -> tuple[list[int], list[int]]:
    """Into each node and out of it, or 0 where there is none."""
    masked = np.ma.masked_array(cost, ~usable)
    return masked.min(axis=0).filled(0).tolist(), masked.min(axis=1).filled(0).tolist()
