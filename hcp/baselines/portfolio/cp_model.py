"""The paper's Gecode model of the portfolio problem."""

import numpy as np

from hcp import _cp_baselines as gecode
from hcp.baselines.portfolio.moments import floor_margin, is_floored, terms_of
from hcp.baselines.running.gecode import LARGEST, run_search, stop_reason
from hcp.baselines.running.job import Answer, Job
from hcp.baselines.units import ROUNDED, unit_within
from hcp.errors import InputError
from hcp.problems.portfolio.instance import Instance


def solve(job: Job) -> Answer:
    order = _by_yield(job.instance)
    instance, exact = _portfolio(job, order)
    outcome = run_search(job, gecode.solve_portfolio, instance, float)
    proved = outcome.complete and exact
    return Answer(
        solution=None if outcome.solution is None else sorted(order[outcome.solution].tolist()),
        bound=outcome.trace[-1][1] if proved and outcome.trace else None,
        proved=proved,
        nodes=outcome.nodes,
        stop_reason=stop_reason(job, outcome),
        notes=() if exact else (ROUNDED,),
    )


def _by_yield(instance: Instance) -> np.ndarray:
    """The order to decide in: by mean over price, as hcp's own model does."""
    return np.argsort(-instance.mean.units / np.maximum(instance.price.units, 1e-9), kind="stable")


def _portfolio(job: Job, order: np.ndarray) -> tuple[gecode.PortfolioInstance, bool]:
    """In 32-bit figures, and whether they are exact. Prices round up, so that the budget holds."""
    price, floored = job.instance.price.units[order], is_floored(job)
    step, exact = unit_within(price, price.sum(), LARGEST)
    price = -(-price // step)
    budget = min(job.instance.budget // step, int(price.sum()))
    terms = []
    for degree, weight, column in terms_of(job.instance):
        total, unit = np.abs(column.units).sum(), 10.0**-column.places
        if floored and degree > 1 and (total * unit) ** (1 / degree) > LARGEST:
            raise InputError(f"cp-model takes floored roots of up to {LARGEST:,}")
        step, divides = unit_within(column.units, total, LARGEST)
        offset = floor_margin(column) if floored and degree > 1 else 0
        figures = (column.units[order] + step // 2) // step
        terms.append(gecode.Term(degree, weight, step * unit, offset, figures.tolist()))
        exact &= divides
    return gecode.PortfolioInstance(price.tolist(), budget, terms, floored), exact
