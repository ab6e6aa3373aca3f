"""Orienteering with time windows as a didppy model, after Kuroiwa and Beck."""

import math

import didppy as dp
import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Job
from hcp.baselines.sop.didp import cheapest_arcs
from hcp.errors import InputError

ROUNDING = 1e-6  # keeps a product of floats from falling just short of a whole number


def formulate(job: Job) -> Formulation:
    instance = job.instance
    count, horizon, profits = len(instance.profit), int(instance.close[0]), instance.profit
    if profits.sum() > LARGEST_INTEGER:
        raise InputError("these profits are too large for didppy's integers of 32 bits")
    times = np.minimum(instance.service[:, None] + instance.distance, horizon + 1)
    np.fill_diagonal(times, 0)
    quickest = floyd_warshall(csgraph_from_dense(times, null_value=np.inf)).astype(np.int64)
    latest = np.minimum(instance.close, horizon - quickest[:, 0])
    latest[instance.open > latest] = -1
    model = dp.Model(maximize=True)
    nodes = model.add_object_type(number=count)
    undecided = model.add_set_var(nodes, list(range(1, count)))
    place = model.add_element_var(nodes, 0)
    time = model.add_int_resource_var(int(instance.open[0]), less_is_better=True)
    travel, rest = model.add_int_table(times.tolist()), dp.IntExpr.state_cost()
    last_start = model.add_int_table((latest - times).tolist())
    last_chance = model.add_int_table((latest - quickest).tolist())
    in_reach = {node: time <= last_chance[place, node] for node in range(1, count)}
    is_stuck = time > last_start.max(place, undecided)
    for conditions in ({node: ~reach for node, reach in in_reach.items()}, None):
        for node in in_reach:
            drop = dp.Transition(
                name=f"drop {node}",
                cost=rest,
                effects=[(undecided, undecided.remove(node))],
                preconditions=[
                    undecided.contains(node),
                    conditions[node] if conditions else is_stuck,
                ],
            )
            model.add_transition(drop, forced=True)
    for node in in_reach:
        start = dp.max(time + travel[place, node], int(instance.open[node]))
        visit = dp.Transition(
            name=str(node),
            cost=int(profits[node]) + rest,
            effects=[(undecided, undecided.remove(node)), (place, node), (time, start)],
            preconditions=[undecided.contains(node), time <= last_start[place, node]],
        )
        model.add_transition(visit)
    model.add_base_case([undecided.is_empty(), time <= last_start[place, 0]])

    counts = {node: undecided.contains(node) & reach for node, reach in in_reach.items()}
    gains = (counts[node].if_then_else(int(profits[node]), 0) for node in counts)
    model.add_dual_bound(sum(gains, dp.IntExpr(0)))
    entering, leaving = cheapest_arcs(times, ~np.eye(count, dtype=bool))
    for least, spent in ((entering, entering[0]), (leaving, model.add_int_table(leaving)[place])):
        if all(least[1:]) and max(profits / np.maximum(least, 1)) * horizon < LARGEST_INTEGER:
            best_ratio = dp.FloatExpr(0.0)
            for node, is_counted in counts.items():
                ratio = is_counted.if_then_else(float(profits[node] / least[node]), 0.0)
                best_ratio = dp.max(best_ratio, ratio)
            room = dp.max(horizon - time - spent, 0)
            model.add_dual_bound(math.floor(best_ratio * room + ROUNDING))
    return Formulation(model, lambda names: [int(name) for name in names if name.isdigit()])
