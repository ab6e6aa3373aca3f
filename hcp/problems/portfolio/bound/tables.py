"""The hooks: a state is worth at most the best of its cells' knapsacks, or else the threshold."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from hcp.model.search import Search
from hcp.problems.portfolio.bound.frontiers import (
    Frontiers,
    empty_frontiers,
    fill,
    most_profit,
    unlimited_frontiers,
)
from hcp.problems.portfolio.bound.relaxation import Relaxation
from hcp.problems.portfolio.model import Data, State, worth
from hcp.problems.portfolio.precision.float_error import slack

FEW_ASSETS = 30  # for these the LP bounds do, and the frontiers' code need not be loaded
MOST_CELLS = 64
BYTES_A_POINT = 16
FIRST_EFFORT, LAST_EFFORT = 5_000, 80_000  # cells times assets
POINTS_AN_EFFORT = 200
WORK_AN_EFFORT = 1_000


class Tables(NamedTuple):
    threshold: float  # no portfolio outside the cells is worth more
    slopes: np.ndarray  # [cell, moment], for the state's integer sums
    intercept: np.ndarray
    rate: np.ndarray
    gains: np.ndarray  # [stage, cell]: what the assets from there on earn beyond their price
    frontiers: Frontiers


def bound(data: Data, tables: Tables, state: State) -> float:
    money_left, most = data.budget - state.spent, tables.threshold
    for cell in range(len(tables.rate)):
        so_far = tables.intercept[cell] + tables.slopes[cell, 0] * state.mean
        so_far += tables.slopes[cell, 1] * state.variance + tables.slopes[cell, 2] * state.skewness
        so_far += tables.slopes[cell, 3] * state.kurtosis
        to_come = tables.rate[cell] * money_left + tables.gains[state.stage, cell]
        if so_far + to_come > most:
            to_come = min(to_come, most_profit(tables.frontiers, state.stage, cell, money_left))
            most = max(most, so_far + to_come)
    current = worth(data, state.mean, state.variance, state.skewness, state.kurtosis)
    return most - current


def prepare(data: Data) -> Tables:
    return _lowered(tables_against(data, None, FIRST_EFFORT), slack(data))


def tables_against(data: Data, best: float | None, effort: int) -> Tables:
    points = effort * POINTS_AN_EFFORT if len(data.price) > FEW_ASSETS else 0
    steps = _build(data, None if best is None else _just_below(best), effort, points)
    while True:
        try:
            next(steps)
        except StopIteration as finished:
            return finished.value


def refine(data: Data, tables: Tables, search: Search[float]) -> Iterator[int | None]:
    """As the search drags on, build the tables again: against its best, with more effort."""
    effort, due = FIRST_EFFORT, FIRST_EFFORT * WORK_AN_EFFORT
    built_for = None
    while True:
        if search.best is None or search.work < due or built_for == (search.best, effort):
            yield None
            continue
        built_for = best, _ = search.best, effort
        points = min(effort * POINTS_AN_EFFORT, search.memory // (2 * BYTES_A_POINT))
        tables = yield from _build(data, _just_below(best), effort, points)
        search.publish(_lowered(tables, slack(data)))
        effort, due = min(2 * effort, LAST_EFFORT), 2 * search.work


def _just_below(best: float) -> float:
    """A threshold from which rounding cannot lift a hopeless state's bound over the best."""
    return best - 1e-7 * (1 + abs(best))


def _lowered(tables: Tables, amount: float) -> Tables:
    return tables._replace(threshold=tables.threshold - amount, intercept=tables.intercept - amount)


def _build(
    data: Data, threshold: float | None, effort: int, points: int
) -> Generator[int, None, Tables]:
    stages = len(data.price)
    most = min(max(effort // max(stages, 1), 4), MOST_CELLS)
    knapsacks, level = yield from Relaxation(data).survivors(threshold, most)
    order = np.argsort(-knapsacks.bound)
    slopes, intercept, profits, rate, highest = (part[order] for part in knapsacks[:5])
    surplus = np.maximum(profits - rate[:, None] * data.price, 0)
    gains = np.pad(np.cumsum(surplus[:, ::-1], axis=1)[:, ::-1], [(0, 0), (0, 1)])
    weights = np.column_stack([np.full(len(order), data.weights[0]), slopes]) * data.units
    tables = Tables(
        float(level), weights, intercept, rate, gains.T, unlimited_frontiers(len(order), stages)
    )
    if not points:
        return tables
    frontiers, end = empty_frontiers(len(order), stages, points), 0
    for cell, profit in enumerate(profits):
        start, needed = end, gains[cell] - (highest[cell] - level)
        end = fill(frontiers, cell, start, data.price, profit, data.budget, rate[cell], needed)
        yield 20_000 + 15 * (end - start)
    return tables._replace(frontiers=frontiers)
