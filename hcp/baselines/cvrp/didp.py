"""Vehicle routing as a didppy model, after Kuroiwa and Beck: all routes make one long tour."""

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Answer, Job
from hcp.baselines.sop.didp import cheapest_arcs
from hcp.errors import InputError


def formulate(job: Job) -> Formulation | Answer:
    instance = job.instance
    depot, count, capacity = int(instance.depot), len(instance.demand), int(instance.capacity)
    customers, weights = [node for node in range(count) if node != depot], instance.demand.tolist()
    fleet = count - 1 if instance.vehicles is None else min(int(instance.vehicles), count - 1)
    if fleet == 0 or max(weights) > capacity:
        return Answer(proved=True)
    if max(2 * count * instance.distance.max(), count * capacity) > LARGEST_INTEGER:
        raise InputError("these numbers are too large for didppy's integers of 32 bits")
    model = dp.Model()
    nodes = model.add_object_type(number=count)
    unvisited = model.add_set_var(nodes, customers)
    place = model.add_element_var(nodes, depot)
    load = model.add_int_resource_var(0, less_is_better=True)
    vehicles = model.add_int_resource_var(1, less_is_better=True)
    distance, demand = model.add_int_table(instance.distance.tolist()), model.add_int_table(weights)
    detours = np.add.outer(instance.distance[:, depot], instance.distance[depot])
    detour = model.add_int_table(detours.tolist())
    for customer in customers:
        visit = dp.Transition(
            name=str(customer),
            cost=distance[place, customer] + dp.IntExpr.state_cost(),
            effects=[
                (unvisited, unvisited.remove(customer)),
                (place, customer),
                (load, load + weights[customer]),
            ],
            preconditions=[unvisited.contains(customer), load <= capacity - weights[customer]],
        )
        model.add_transition(visit)
    for customer in customers:
        visit_by_depot = dp.Transition(
            name=f"{depot} {customer}",
            cost=detour[place, customer] + dp.IntExpr.state_cost(),
            effects=[
                (unvisited, unvisited.remove(customer)),
                (place, customer),
                (load, weights[customer]),
                (vehicles, vehicles + 1),
            ],
            preconditions=[unvisited.contains(customer), vehicles < fleet, place != depot],
        )
        model.add_transition(visit_by_depot)
    model.add_base_case([unvisited.is_empty()], distance[place, depot])
    model.add_state_constr(load + demand[unvisited] <= (fleet + 1 - vehicles) * capacity)
    entering, leaving = cheapest_arcs(instance.distance, ~np.eye(count, dtype=bool))
    cheapest_in, cheapest_out = model.add_int_table(entering), model.add_int_table(leaving)
    model.add_dual_bound(cheapest_in[unvisited] + cheapest_in[depot])
    model.add_dual_bound(cheapest_out[unvisited] + cheapest_out[place])
    return Formulation(model, lambda names: [*map(int, " ".join(names).split()), depot])
