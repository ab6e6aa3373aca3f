"""A TSPTW instance as other solvers want it: the depot first, and small, finite integers."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hcp.baselines.job import Answer
from hcp.baselines.units import ROUNDED, unit_within
from hcp.problems.tsptw.instance import Instance
from hcp.search.result import StopReason


@dataclass(frozen=True, eq=False)
class Network:
    """Stop 0 is the depot. The tour leaves it at time 0 and is back by `close[0]`."""

    rows: np.ndarray  # each stop's row in the file
    cost: np.ndarray
    travel: np.ndarray
    open: np.ndarray
    close: np.ndarray
    cost_step: int  # one unit of `cost`, in the instance's units
    places: int
    exact: bool  # if not, its tours are still on time, but some may be lost and costs are rough

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def largest(self) -> int:
        """No tour's cost and no deadline is above this."""
        return int(max(self.cost.max(axis=1).sum(), self.close.max()))

    def objective(self, cost: float) -> float:
        return round(cost) * self.cost_step / 10**self.places

    def answer(
        self,
        tour: Iterable[int] | None,
        cost: float | None = None,
        *,
        bound: float | None = None,
        proved: bool = False,
        nodes: int = 0,
        stop_reason: StopReason = "finished",
    ) -> Answer:
        """Translate back, dropping the claims that rounding has voided."""
        return Answer(
            solution=None if tour is None else [int(self.rows[stop]) for stop in tour],
            objective=self.objective(cost) if self.exact and cost is not None else None,
            bound=self.objective(bound) if self.exact and bound is not None else None,
            proved=proved and self.exact,
            nodes=nodes,
            stop_reason=stop_reason,
            notes=() if self.exact else (ROUNDED,),
        )


def network_of(instance: Instance, limit: int) -> Network:
    """The instance in units coarse enough that no tour's cost and no deadline exceeds `limit`."""
    size = len(instance.open)
    rows = np.array([instance.depot, *(row for row in range(size) if row != instance.depot)])
    cost, travel = instance.cost[np.ix_(rows, rows)], instance.travel[np.ix_(rows, rows)]
    np.fill_diagonal(travel, 0)
    departure = instance.open[instance.depot]
    opens = np.maximum(instance.open[rows] - departure, 0)
    horizon = opens.max() + travel.max(axis=1).sum()
    closes = np.clip(instance.close[rows] - departure, -1, horizon)

    # Files forbid a leg with a huge figure, which must not decide the units.
    late = travel > closes
    cost, travel = np.where(late, 0, cost), np.where(late, 0, travel)
    room = limit - size - 1
    cost_step, exact_costs = unit_within(cost, cost.max(axis=1).sum(), room)
    time_step, exact_times = unit_within(np.append(travel, opens), max(*closes, *opens), room)
    # Rounding up adds under a unit a leg, which must not break a deadline that never binds.
    closes = closes // time_step + (0 if exact_times else size + 1) * (closes == horizon)
    return Network(
        rows=rows,
        cost=(cost + cost_step // 2) // cost_step,
        travel=np.where(late, closes + 1, -(-travel // time_step)),
        open=-(-opens // time_step),
        close=closes,
        cost_step=cost_step,
        places=instance.places,
        exact=exact_costs and exact_times,
    )
