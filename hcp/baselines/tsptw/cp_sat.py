"""TSPTW by OR-Tools' CP-SAT: a literal an arc, a start time a stop, and a hinted first tour."""

from itertools import pairwise
from threading import TIMEOUT_MAX, Event, Thread

import numpy as np
from ortools.sat.python import cp_model

from hcp.baselines.running.job import Answer, Job
from hcp.baselines.tsptw.network import Network, network_of
from hcp.baselines.tsptw.reduction import Reduction, reduce

LARGEST = 2**48  # objectives come back as floats
HINT_SHARE = 0.25  # of the time limit, at most

Arcs = dict[tuple[int, int], cp_model.IntVar]


def solve(job: Job) -> Answer:
    network = network_of(job.instance, LARGEST)
    reduction = reduce(network)
    if reduction is None:
        return network.answer(None, proved=True)
    model = cp_model.CpModel()
    starts = _start_times(model, reduction)
    arcs = _add_tour(model, starts, network, reduction)
    if (order := _first_order(job, network, reduction)) is not None:
        _hint(model, starts, arcs, order, network, reduction)

    solver = _solver(job)
    # One thread takes turns between neighbourhood searches and the search with every cut.
    solver.parameters.interleave_search = True
    solver.parameters.subsolvers.append("max_lp")
    solver.parameters.linearization_level = 2
    status = _solve_for(job.seconds_left, solver, model, _Recorder(job, network))
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return network.answer(
        _tour(solver, arcs) if found else None,
        solver.objective_value if found else None,
        bound=None if status == cp_model.INFEASIBLE else max(solver.best_objective_bound, 0),
        proved=proved,
        nodes=solver.num_branches,
        stop_reason="finished" if proved else "time_limit",
    )


def _solver(job: Job) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = job.seed
    solver.parameters.cp_model_probing_level = 0  # it takes seconds here, and gains little
    solver.parameters.catch_sigint_signal = False
    return solver


def _solve_for(
    seconds: float | None,
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    recorder: "_Recorder | None" = None,
) -> cp_model.CpSolverStatus:
    """Stop it from outside, because under its own limit it gives up with up to half the time left.

    It does so once its longest recent step would no longer fit, and here a step takes seconds.
    """
    has_ended = Event()

    def stop_in_time() -> None:
        wait = None if seconds is None else min(seconds, TIMEOUT_MAX)
        while not has_ended.wait(wait):
            solver.stop_search()
            wait = 0.01  # a search that has not begun misses the call

    if seconds == 0:
        solver.parameters.max_time_in_seconds = 0
    Thread(target=stop_in_time, daemon=True).start()
    try:
        return solver.solve(model, recorder)
    finally:
        has_ended.set()


def _start_times(model: cp_model.CpModel, reduction: Reduction) -> list[cp_model.IntVar]:
    """The depot's is the time of the return."""
    windows = zip(reduction.open.tolist(), reduction.close.tolist(), strict=True)
    return [model.new_int_var(opens, closes, "") for opens, closes in windows]


def _add_tour(
    model: cp_model.CpModel, starts: list[cp_model.IntVar], network: Network, reduction: Reduction
) -> Arcs:
    arcs = {(i, j): model.new_bool_var("") for i, j in np.argwhere(reduction.usable).tolist()}
    for (origin, target), used in arcs.items():
        departure = starts[origin] if origin else 0
        leg = int(network.travel[origin, target])
        model.add(starts[target] >= departure + leg).only_enforce_if(used)
    # Unlike `add_circuit`, the constraint for several routes derives cuts from the start times.
    model.add_multiple_circuit([(*arc, used) for arc, used in arcs.items()])
    model.add_exactly_one(used for (origin, _), used in arcs.items() if origin == 0)
    costs = network.cost[reduction.usable].tolist()
    model.minimize(cp_model.LinearExpr.weighted_sum(list(arcs.values()), costs))
    return arcs


def _first_order(job: Job, network: Network, reduction: Reduction) -> list[int] | None:
    """Schedule the customers, ignoring cost. On one thread the arc model rarely finds a tour."""
    model = cp_model.CpModel()
    starts = _start_times(model, reduction)
    before = reduction.before
    # Every pair may be neighbours, so a detour's time will not do where there is an arc.
    apart = np.where(reduction.usable, network.travel, reduction.shortest)
    may_clash = reduction.close[:, None] + apart > reduction.open
    for i, j in np.argwhere(before & may_clash).tolist():
        model.add(starts[j] >= starts[i] + int(apart[i, j]))
    for i, j in (np.argwhere(np.triu(~before & ~before.T, 1)[1:, 1:]) + 1).tolist():
        i_first = model.new_bool_var("")
        model.add(starts[j] >= starts[i] + int(apart[i, j])).only_enforce_if(i_first)
        model.add(starts[i] >= starts[j] + int(apart[j, i])).only_enforce_if(~i_first)
    customers = range(1, len(starts))
    for stop in customers:
        model.add(starts[stop] >= int(apart[0, stop]))
        model.add(starts[0] >= starts[stop] + int(apart[stop, 0]))

    solver = _solver(job)
    solver.parameters.linearization_level = 0
    solver.parameters.cp_model_presolve = False
    seconds = None if job.seconds_left is None else HINT_SHARE * job.seconds_left
    if _solve_for(seconds, solver, model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return sorted(customers, key=lambda stop: solver.value(starts[stop]))


def _hint(
    model: cp_model.CpModel,
    starts: list[cp_model.IntVar],
    arcs: Arcs,
    order: list[int],
    network: Network,
    reduction: Reduction,
) -> None:
    legs = dict.fromkeys(pairwise([0, *order, 0]))
    for arc, used in arcs.items():
        model.add_hint(used, arc in legs)
    time = 0
    for origin, target in legs:
        time = int(max(time + network.travel[origin, target], reduction.open[target]))
        model.add_hint(starts[target], min(time, int(reduction.close[target])))


def _tour(solver: cp_model.CpSolver, arcs: Arcs) -> list[int]:
    successor = dict(arc for arc, used in arcs.items() if solver.boolean_value(used))
    tour = [successor[0]]
    while tour[-1]:
        tour.append(successor[tour[-1]])
    return tour[:-1]


class _Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, job: Job, network: Network) -> None:
        super().__init__()
        self._job, self._network = job, network

    def on_solution_callback(self) -> None:
        self._job.record(self._network.objective(self.objective_value))
