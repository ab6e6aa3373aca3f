"""Portfolios by SCIP, which solves non-convex integer programs to a global optimum."""

import numpy as np
import pyscipopt as scip

from hcp.baselines.portfolio.moments import Moments, Root, is_floored, moments_of
from hcp.baselines.running.job import Answer, Job
from hcp.search.result import StopReason

CELLS = 200
# With SCIP's defaults, 100 assets spend seconds on cuts at the root. Branching does far more here.
SETTINGS = {
    "branching/pscost/priority": 20_000,
    "heuristics/mpec/freq": -1,
    "lp/threads": 1,
    "misc/allowstrongdualreds": False,  # these would remove the cells
    "separating/aggregation/freq": -1,
    "separating/maxrounds": 2,
    "separating/maxroundsroot": 5,
}
STOP_REASONS: dict[str, StopReason] = {
    "timelimit": "time_limit",
    "totalnodelimit": "node_limit",
    "memlimit": "memory_limit",
    "userinterrupt": "interrupted",
}


def solve(job: Job) -> Answer:
    model, bought = _model(moments_of(job), is_floored(job))
    model.attachEventHandlerCallback(
        lambda model, _: job.record(model.getSolObjVal(model.getBestSol())),
        [scip.SCIP_EVENTTYPE.BESTSOLFOUND],
    )
    _set_limits(model, job)
    model.optimize()
    status, bound = model.getStatus(), model.getDualbound()
    solution = None
    if model.getNSols():
        solution = [row for row, buy in enumerate(bought) if model.getVal(buy) > 0.5]
    answer = Answer(
        solution=solution,
        bound=None if model.isInfinity(abs(bound)) else bound,
        proved=status == "optimal",
        nodes=model.getNTotalNodes(),
        stop_reason=STOP_REASONS.get(status, "finished"),
    )
    model.free()  # its event handler forms a cycle, which would keep the whole tree alive
    return answer


def _model(moments: Moments, floored: bool) -> tuple[scip.Model, list[scip.Variable]]:
    model = scip.Model()
    model.hideOutput()
    model.setParams(SETTINGS)
    bought = [model.addVar(vtype="B") for _ in moments.price]
    model.addCons(_dot(moments.price, bought) <= moments.budget)
    roots = (root.weight * _root(model, root, bought, floored) for root in moments.roots)
    model.setObjective(_dot(moments.gain, bought) + scip.quicksum(roots), "maximize")
    return model, bought


def _root(model: scip.Model, root: Root, bought: list[scip.Variable], floored: bool) -> scip.Expr:
    """A variable tied to its sum by a power, and an integer that says in which cell it lies.

    The relaxation of a root is tight only on a narrow range, so SCIP branches on the cells first.
    """
    least, largest = root.limits
    total, value = model.addVar(lb=None), model.addVar(lb=least, ub=largest)
    model.addCons(total == _dot(root.shares, bought) + root.offset)
    model.addCons(value**root.degree == total)
    cell = model.addVar(vtype="I", lb=None)
    position = (root.scale if floored else CELLS / (largest - least)) * value
    model.addCons(scip.ExprCons(position - cell, lhs=0, rhs=1))
    model.chgVarBranchPriority(cell, 1)
    return cell if floored else root.scale * value


def _dot(figures: np.ndarray, bought: list[scip.Variable]) -> scip.Expr:
    return scip.quicksum(figure * buy for figure, buy in zip(figures.tolist(), bought, strict=True))


def _set_limits(model: scip.Model, job: Job) -> None:
    memory = job.options.memory_limit
    settings = {
        "limits/time": job.seconds_left,
        "limits/totalnodes": job.options.node_limit,
        "limits/memory": None if memory is None else memory / 2**20,
        "randomization/randomseedshift": job.seed,
    }
    model.setParams({key: value for key, value in settings.items() if value is not None})
