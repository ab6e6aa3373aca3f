"""The TSPTW as a didppy model.

This is the model of DIDP's tutorial, strengthened by preprocessing and a better dual bound.
"""

from typing import Any

import didppy as dp
import numpy as np
from scipy.optimize import linear_sum_assignment

from hcp.baselines.running.didp import Formulation
from hcp.baselines.running.job import Answer, Job
from hcp.baselines.tsptw.network import Network, network_of
from hcp.baselines.tsptw.reduction import Reduction, reduce

# DIDP's integers have 32 bits, and it adds a bound to a cost. Larger figures go in as floats.
LARGEST_INTEGER = 2**28
LARGEST_FLOAT = 2**48


def formulate(job: Job) -> Formulation | Answer:
    network = network_of(job.instance, LARGEST_FLOAT)
    reduction = reduce(network)
    if reduction is None:
        return network.answer(None, proved=True)
    return Formulation(
        _Program(network, reduction).model,
        decode=lambda visits: network.rows[[int(visit) for visit in visits]].tolist(),
        objective=network.objective,
        revise=network.without_void_claims,
    )


class _Program:
    """A state is the unvisited stops, the current stop and the time, of which less is better."""

    def __init__(self, network: Network, reduction: Reduction) -> None:
        self.network, self.reduction = network, reduction
        potentials = assignment_potentials(network.cost, reduction.usable)
        spread = sum(np.abs(potential).sum() for potential in potentials)
        self.floats = bool(max(network.largest, spread, network.travel.max()) > LARGEST_INTEGER)
        self.model = model = dp.Model(float_cost=self.floats)
        self.stops = model.add_object_type(number=network.size)
        self.unvisited = model.add_set_var(self.stops, list(range(1, network.size)))
        self.stop = model.add_element_var(self.stops, 0)
        add_resource = model.add_float_resource_var if self.floats else model.add_int_resource_var
        self.time: Any = add_resource(0, less_is_better=True)
        self._add_moves()
        self._require_all_in_reach()
        self._add_bound(*potentials)

    def _table(self, figures: np.ndarray) -> Any:
        add = self.model.add_float_table if self.floats else self.model.add_int_table
        return add(figures.tolist())

    def _add_moves(self) -> None:
        unvisited, stop, time = self.unvisited, self.stop, self.time
        network, reduction = self.network, self.reduction
        cost, travel = self._table(network.cost), self._table(network.travel)
        last_start = self._table(np.where(reduction.usable, reduction.close - network.travel, -1))
        rest: Any = (dp.FloatExpr if self.floats else dp.IntExpr).state_cost()
        for target in range(1, network.size):
            earlier = np.flatnonzero(reduction.before[:, target]).tolist()
            start = dp.max(time + travel[stop, target], int(reduction.open[target]))
            visit = dp.Transition(
                name=str(target),
                cost=cost[stop, target] + rest,
                effects=[(unvisited, unvisited.remove(target)), (stop, target), (time, start)],
                preconditions=[
                    unvisited.contains(target),
                    time <= last_start[stop, target],
                    unvisited.isdisjoint(self.model.create_set_const(self.stops, earlier)),
                ],
            )
            self.model.add_transition(visit)
        self.model.add_base_case([unvisited.is_empty(), time <= last_start[stop, 0]], cost[stop, 0])

    def _require_all_in_reach(self) -> None:
        """One minimum over a table is several times quicker than a constraint for each stop."""
        last_start = self._table(self.reduction.close - self.reduction.shortest)
        in_reach = self.time <= last_start.min(self.stop, self.unvisited)
        self.model.add_state_constr(self.unvisited.is_empty() | in_reach)

    def _add_bound(self, leaving: np.ndarray, entering: np.ndarray) -> None:
        through, homeward = self._table(leaving + entering), self._table(leaving + entering[0])
        self.model.add_dual_bound(through[self.unvisited] + homeward[self.stop])


def assignment_potentials(cost: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Duals of the assignment relaxation: no usable arc i→j costs under leaving[i] + entering[j].

    As a bound they are as quick as the tutorial's cheapest arcs, and much tighter.
    """
    cost = np.where(usable, cost, cost.max(axis=1).sum() + 1)
    stops, successor = linear_sum_assignment(cost)
    entering = cost.min(axis=0)
    for _ in stops:
        leaving = cost[stops, successor] - entering[successor]
        previous, entering = entering, (cost - leaving[:, None]).min(axis=0)
        if (entering == previous).all():
            break
    return leaving, entering
