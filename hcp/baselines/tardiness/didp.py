"""Weighted tardiness as a didppy model, after Kuroiwa and Beck, with precedences between jobs."""

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Job
from hcp.errors import InputError
from hcp.problems.tardiness.instance import build, generate
from hcp.problems.tardiness.model import Data
from hcp.problems.tardiness.precedences import find_precedences


def formulate(job: Job) -> Formulation:
    data = build(job.instance)
    latest = int(data.duration.sum() - min(data.due.min(), 0))
    if max(latest, data.weight @ np.maximum(data.duration.sum() - data.due, 0)) > LARGEST_INTEGER:
        raise InputError(f"DIDP needs times and costs of at most {LARGEST_INTEGER:,}")
    model, rest = dp.Model(), dp.IntExpr.state_cost()
    jobs = model.add_object_type(number=len(data.duration))
    waiting = model.add_set_var(jobs, list(range(len(data.duration))))
    time = model.add_int_var(0)
    model.add_base_case([waiting.is_empty()])
    for index, earlier in enumerate(_precedences(data).T):
        duration, weight, due = (int(numbers[index]) for numbers in data[:3])
        before = model.create_set_const(jobs, np.flatnonzero(earlier).tolist())
        run = dp.Transition(
            name=str(data.row[index]),
            cost=weight * dp.max(0, time + (duration - due)) + rest,
            preconditions=[waiting.contains(index), waiting.isdisjoint(before)],
            effects=[(waiting, waiting.remove(index)), (time, time + duration)],
        )
        model.add_transition(run)
    model.add_dual_bound(0)
    return Formulation(model, lambda steps: [int(step) for step in steps])


def _precedences(data: Data) -> np.ndarray:
    before = np.zeros((len(data.duration),) * 2, bool)
    for _ in find_precedences(data, before):
        pass
    return before


_precedences(build(generate(2, 0)))  # compiles it, so that no run pays
