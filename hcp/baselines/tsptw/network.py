"""A TSPTW instance as other solvers want it: the depot first, and small, finite integers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from hcp.baselines.running.job import Answer
from hcp.baselines.units import ROUNDED, unit_within
from hcp.errors import InputError
from hcp.problems.tsptw.instance import Instance, exact_numbers
from hcp.problems.tsptw.precision.grid import Costs, costs_of, times_of, usual_leg
from hcp.search.result import StopReason

# Where no unit is exact, as with square roots: the bits that other solvers get of a total, and
# the fewest units in a usual leg with which their proofs count.
ROUNDED_BITS, FEWEST_UNITS = 44, 10**8


@dataclass(frozen=True, eq=False)
class Network:
    """Stop 0 is the depot. The tour leaves it at time 0 and is back by `close[0]`."""

    rows: np.ndarray  # each stop's row in the file
    cost: np.ndarray
    travel: np.ndarray
    open: np.ndarray
    close: np.ndarray
    cost_unit: Fraction  # one unit of `cost`, in the file's units
    exact: bool  # if not, its tours are still on time, but some may be lost and costs are rough

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def largest(self) -> int:
        """No tour's cost and no deadline is above this."""
        return int(max(self.cost.max(axis=1).sum(), self.close.max()))

    def objective(self, cost: float) -> float:
        return float(round(cost) * self.cost_unit)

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
        """Translate back into the file's rows and units."""
        answer = Answer(
            solution=None if tour is None else [int(self.rows[stop]) for stop in tour],
            objective=None if cost is None else self.objective(cost),
            bound=None if bound is None else self.objective(bound),
            proved=proved,
            nodes=nodes,
            stop_reason=stop_reason,
        )
        return self.without_void_claims(answer)

    def without_void_claims(self, answer: Answer) -> Answer:
        """Drop the claims that rounding has voided."""
        if self.exact:
            return answer
        if answer.proved:
            answer = replace(answer, ending="the solver has solved the rounded instance")
        return replace(answer, objective=None, bound=None, proved=False, notes=(ROUNDED,))


def network_of(instance: Instance, limit: int) -> Network:
    """The instance in units coarse enough that no tour's cost and no deadline exceeds `limit`."""
    if instance.objective != "travel":
        raise InputError(f"this baseline minimises travel, and not the {instance.objective}")
    if instance.breaks is not None:
        raise InputError("this baseline takes one window a stop, and here some have several")
    size = len(instance.open)
    rows = np.array([instance.depot, *(row for row in range(size) if row != instance.depot)])
    times = times_of(instance)
    costs = costs_of(instance, times)
    # Rounding down keeps the grid a relaxation, and the checker has the last word on each tour.
    cost_shift = 0 if costs.is_exact else _surplus_bits(costs.cost.max(axis=1).sum())
    time_shift = 0
    if not times.is_exact:
        time_shift = _surplus_bits(times.open.max() + times.travel.max(axis=1).sum())
    cost = costs.cost[np.ix_(rows, rows)] >> cost_shift
    travel = times.travel[np.ix_(rows, rows)] >> time_shift
    np.fill_diagonal(travel, 0)
    is_fine = costs.is_exact or _usual_units(instance, costs) >= FEWEST_UNITS << cost_shift
    opens, closes = times.open[rows] >> time_shift, times.close[rows] >> time_shift
    departure = opens[0]
    opens = np.maximum(opens - departure, 0)
    horizon = opens.max() + travel.max(axis=1).sum()
    closes = np.clip(closes - departure, -1, horizon)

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
        cost_unit=(cost_step << cost_shift) / costs.scale,
        exact=exact_costs and exact_times and is_fine,
    )


def _usual_units(instance: Instance, costs: Costs) -> float:
    exact = exact_numbers(instance)
    return usual_leg(exact.cost.floats() if exact else instance.cost) * float(costs.scale)


def _surplus_bits(total: int) -> int:
    return max(0, int(total).bit_length() - ROUNDED_BITS)
