"""From a solver's claims to a result: the checker has the last word."""

import math
from dataclasses import replace

from hcp.baselines.running.job import Answer, BaselineResult, Job
from hcp.errors import Violation
from hcp.search.result import Result

# Solvers that compute in floating point know their objective and bound to about this.
TOLERANCE = 1e-6
EARLY_SHARE = 0.9  # of the time limit


def judge(job: Job, answer: Answer) -> Result:
    answer = _with_cause_of_early_end(job, answer)
    result = BaselineResult(
        status="unknown",
        bound=answer.bound,
        nodes=answer.nodes,
        seconds=job.seconds,
        stop_reason=answer.stop_reason,
        notes=job.model.notes(job.instance) + answer.notes,
        usage=answer.usage,
        unread_lines=answer.unread_lines,
    )
    if answer.solution is None:
        return replace(result, status="infeasible", bound=None) if answer.proved else result
    result = replace(result, solution=answer.solution)
    try:
        objective = job.model.check(job.instance, answer.solution, job.settings)
    except Violation as violation:
        return _noting(f"the checker refuses the solution: {violation}", result, checked=False)

    trace = _trace(job, objective, result.seconds)
    result = replace(result, status="feasible", objective=objective, checked=True, trace=trace)
    if answer.objective is not None and not _agree(answer.objective, objective):
        note = f"the solver claims {answer.objective}, but the checker finds {objective}"
        return _noting(note, result, checked=False)
    if answer.bound is not None and _agree(answer.bound, objective):
        tighter = min if job.model.minimise else max
        result = replace(result, bound=tighter(answer.bound, objective))
    elif answer.proved and answer.bound is not None and answer.objective is None:
        return _noting("the solver's proof holds only within its own tolerances", result)
    return replace(result, status="optimal", bound=objective) if answer.proved else result


def _with_cause_of_early_end(job: Job, answer: Answer) -> Answer:
    limit = job.options.time_limit
    is_early = limit is not None and job.seconds < EARLY_SHARE * limit
    if answer.proved or not is_early or answer.stop_reason not in ("finished", "time_limit"):
        return answer
    notes = (*answer.notes, f"ended early: {answer.ending}")
    return replace(answer, stop_reason="finished", notes=notes)


def _trace(job: Job, objective: float, seconds: float) -> tuple[tuple[float, float], ...]:
    """The solver's improvements, ending at the checker's value even where its own are rough."""
    sign = 1 if job.model.minimise else -1
    earlier = [point for point in job.trace[:-1] if sign * point[1] > sign * objective]
    return (*earlier, (job.trace[-1][0] if job.trace else seconds, objective))


def _agree(claimed: float, objective: float) -> bool:
    return math.isclose(claimed, objective, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def _noting(note: str, result: Result, checked: bool = True) -> Result:
    return replace(result, notes=(*result.notes, note), checked=checked)
