"""DIDP's anytime beam searches, CABS and LNBS, on a problem's didppy model.

A problem's file `didp.py` has `formulate(job)`. It returns a `Formulation`, or an `Answer` where
the preprocessing leaves nothing to search.
"""

from collections.abc import Callable
from typing import NamedTuple

import didppy as dp

from hcp.baselines.running.job import Answer, Job

LARGEST_INTEGER = 2**28  # DIDP's integers have 32 bits, and it adds a bound to a cost
_NO_LIMIT = 1e9  # seconds, since LNBS must have a limit


class Formulation(NamedTuple):
    model: dp.Model
    decode: Callable[[list[str]], list[int]]  # from the names of the transitions to a solution
    objective: Callable[[float], float] = lambda cost: cost  # also of a bound
    largest_step: bool = False  # costs are `max(step, state_cost)`, not sums
    keep_all_layers: bool = False  # for states that paths of different lengths reach
    has_negative_cost: bool = False
    revise: Callable[[Answer], Answer] = lambda answer: answer  # withdraws claims, or adds notes


def solve(job: Job, search: str, formulate: Callable[[Job], Formulation | Answer]) -> Answer:
    """On one thread, for the time that building the model leaves."""
    formulation = formulate(job)
    if isinstance(formulation, Answer):
        return formulation
    solver, objective = _solver(job, search, formulation), formulation.objective
    finished = False
    while not finished:
        found, finished = solver.search_next()
        if found.cost is not None:
            job.record(objective(found.cost))
    proved = found.is_optimal or found.is_infeasible
    steps = [transition.name for transition in found.transitions]
    answer = Answer(
        solution=None if found.cost is None else formulation.decode(steps),
        objective=None if found.cost is None else objective(found.cost),
        bound=None if found.best_bound is None else objective(found.best_bound),
        proved=proved,
        nodes=found.expanded,
        stop_reason="finished" if proved else "time_limit",
    )
    return formulation.revise(answer)


def _solver(job: Job, search: str, formulation: Formulation) -> dp.CABS | dp.LNBS:
    model, seconds, keep = formulation.model, job.seconds_left, formulation.keep_all_layers
    operator = dp.FOperator.Max if formulation.largest_step else dp.FOperator.Plus
    if search == "cabs":
        return dp.CABS(model, operator, time_limit=seconds, quiet=True, keep_all_layers=keep)
    return dp.LNBS(
        model,
        time_limit=_NO_LIMIT if seconds is None else seconds,
        f_operator=operator,
        quiet=True,
        keep_all_layers=keep,
        seed=job.seed,
        has_negative_cost=formulation.has_negative_cost,
    )
