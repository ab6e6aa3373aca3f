"""Pickup and delivery as a didppy model, after Kuroiwa and Beck."""

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import Formulation
from hcp.baselines.running.job import Answer, Job
from hcp.baselines.sop.didp import cheapest_arcs, usable_costs
from hcp.problems.mpdtsp.instance import flows, precedences
from hcp.problems.mpdtsp.preparation import least_peaks
from hcp.problems.precedences import closure
from hcp.problems.sop.preparation import usable_arcs


def formulate(job: Job) -> Formulation | Answer:
    instance = job.instance
    before, change = closure(precedences(instance)), instance.demand.sum(axis=1).tolist()
    usable = usable_arcs(before) & (least_peaks(flows(instance.demand)) <= instance.capacity)
    if not (usable[:-1].any(axis=1).all() and usable[:, 1:].any(axis=0).all()):
        return Answer(proved=True)
    model, last = dp.Model(), len(before) - 1
    nodes = model.add_object_type(number=last + 1)
    unvisited = model.add_set_var(nodes, list(range(1, last + 1)))
    place = model.add_element_var(nodes, 0)
    load = model.add_int_resource_var(change[0], less_is_better=True)
    cost = model.add_int_table(usable_costs(instance.cost, usable).tolist())
    is_arc = model.add_bool_table(usable.tolist())
    for node in range(1, last + 1):
        predecessors = model.create_set_const(nodes, np.flatnonzero(before[:, node]).tolist())
        visit = dp.Transition(
            name=str(node),
            cost=cost[place, node] + dp.IntExpr.state_cost(),
            effects=[
                (unvisited, unvisited.remove(node)),
                (place, node),
                (load, load + change[node]),
            ],
            preconditions=[
                unvisited.contains(node),
                is_arc[place, node],
                load <= int(instance.capacity) - change[node],
                unvisited.isdisjoint(predecessors),
            ],
        )
        model.add_transition(visit)
    model.add_base_case([unvisited.is_empty()])
    entering, leaving = cheapest_arcs(instance.cost, usable)
    cheapest_in, cheapest_out = model.add_int_table(entering), model.add_int_table(leaving)
    model.add_dual_bound(cheapest_in[unvisited])
    model.add_dual_bound(cheapest_out[unvisited] + cheapest_out[place])
    return Formulation(model, lambda names: list(map(int, names)))
