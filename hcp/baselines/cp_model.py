"""The paper's two hand-written Gecode models, which use no dynamic program."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hcp import _cp_baselines as gecode
from hcp.baselines.portfolio.moments import floor_margin, is_floored, terms_of
from hcp.baselines.running.job import Answer, Job
from hcp.baselines.tsptw.network import network_of
from hcp.baselines.units import ROUNDED, unit_within
from hcp.errors import InputError
from hcp.problems.portfolio.instance import Instance
from hcp.search.result import StopReason

VERSION = f"Gecode {gecode.GECODE_VERSION}"
LARGEST = 2**30 - 2**20  # Gecode has 32-bit integers, and the models add two figures


def solve(job: Job) -> Answer:
    return _solve_tour(job) if job.model.name == "tsptw" else _solve_portfolio(job)


def _solve_tour(job: Job) -> Answer:
    network = network_of(job.instance, LARGEST)
    tables = (network.cost, network.travel, network.open, network.close)
    instance = gecode.TourInstance(*(table.tolist() for table in tables))
    outcome = _search(job, gecode.solve_tour, instance, network.objective)
    return network.answer(
        outcome.solution,
        outcome.trace[-1][1] if outcome.trace else None,
        proved=outcome.complete,
        nodes=outcome.nodes,
        stop_reason=_stop_reason(job, outcome),
    )


def _solve_portfolio(job: Job) -> Answer:
    order = _by_yield(job.instance)
    instance, exact = _portfolio(job, order)
    outcome = _search(job, gecode.solve_portfolio, instance, float)
    proved = outcome.complete and exact
    return Answer(
        solution=None if outcome.solution is None else sorted(order[outcome.solution].tolist()),
        bound=outcome.trace[-1][1] if proved and outcome.trace else None,
        proved=proved,
        nodes=outcome.nodes,
        stop_reason=_stop_reason(job, outcome),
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


def _search(
    job: Job,
    search: Callable[[Any, gecode.Limits], gecode.Outcome],
    instance: Any,
    in_file_units: Callable[[float], float],
) -> gecode.Outcome:
    started = job.seconds
    outcome = search(instance, gecode.Limits(job.seconds_left, job.options.node_limit))
    job.trace += [(started + seconds, in_file_units(value)) for seconds, value in outcome.trace]
    return outcome


def _stop_reason(job: Job, outcome: gecode.Outcome) -> StopReason:
    if outcome.complete:
        return "finished"
    limit = job.options.node_limit
    return "node_limit" if limit is not None and outcome.nodes >= limit else "time_limit"
