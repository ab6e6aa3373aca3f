"""Finding the few cells that may hold a portfolio above a threshold, by their LP bounds."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.problems.portfolio.bound.cells import (
    DEGREES,
    Cells,
    chord_errors,
    covering,
    halved,
    planes,
    roots_of,
    tilted,
)
from hcp.problems.portfolio.model import Data
from hcp.problems.portfolio.precision.float_error import BOUND_MARGIN

MOST_ROUNDS = 30
FIRST_STEPS, LATER_STEPS = (2.0, 1.5, 1.0, 0.7, 0.5, 0.3, 0.2), (0.5, 0.0)
OUTSIZED = 1e5  # times the median of a moment
TOLERATED_SHARE = 0.03  # of the gap, for the error of a chord


class Knapsacks(NamedTuple):
    """A row a cell. Inside it, a portfolio is worth at most its profits plus the intercept."""

    slopes: np.ndarray
    intercept: np.ndarray
    profits: np.ndarray
    rate: np.ndarray  # the LP's price of money
    bound: np.ndarray
    roots: np.ndarray  # of the LP's solution
    rounded: np.ndarray  # the objective of that solution without its fractional asset


class Relaxation:
    def __init__(self, data: Data) -> None:
        self._data = data
        self._means = data.weights[0] * data.units[0] * data.mean
        self._moments = (
            np.column_stack([data.variance, data.skewness, data.kurtosis]) * data.units[1:]
        )
        self._factors = data.weights[1:] * (-1, 1, -1)
        self._lost_to_floors = np.maximum(-self._factors, 0).sum() if data.floored else 0.0
        self._prices = data.price.astype(np.float64)
        self._affordable = data.price <= data.budget
        sizes = np.abs(self._moments)
        is_outsized = (sizes > OUTSIZED * np.sort(sizes, axis=0)[len(sizes) // 2]).any(axis=1)
        self._outsized = np.flatnonzero(is_outsized & self._affordable)
        self._usual_sums = sizes[~is_outsized & self._affordable].sum(axis=0)

    def survivors(
        self, threshold: float | None, most: int
    ) -> Generator[int, None, tuple[Knapsacks, float]]:
        """The cells left, and the threshold: by default just under the best portfolio met."""
        cells, level = (
            covering(self._moments[self._affordable]),
            -1e-7 if threshold is None else threshold,
        )
        for number in range(min(MOST_ROUNDS, 1 + len(self._prices))):
            steps = LATER_STEPS if number else FIRST_STEPS
            cells, knapsacks = self._tuned(cells, steps)
            yield len(steps) * (150_000 + 60 * knapsacks.profits.size)
            if threshold is None:
                level = max(level, knapsacks.rounded.max() * (1 - 1e-6))
            alive = np.flatnonzero(knapsacks.bound > level)
            cells, knapsacks = cells.select(alive), Knapsacks(*(part[alive] for part in knapsacks))
            errors = chord_errors(cells, self._factors)
            tolerance = TOLERATED_SHARE * (knapsacks.bound.max(initial=level) - level)
            loose = np.flatnonzero(errors.max(axis=1) > tolerance)
            loose = loose[np.argsort(-knapsacks.bound[loose])][: max(most - len(alive), 0)]
            if not len(loose):
                break
            cells = halved(cells, loose, errors[loose].argmax(axis=1))
        return knapsacks, level

    def _tuned(self, cells: Cells, steps: tuple[float, ...]) -> tuple[Cells, Knapsacks]:
        """The best plane met for each cell, and the tilts to go on from."""
        best = None
        for step in steps:
            tried = self._solve(cells)
            cells = tilted(cells, self._factors, tried.roots, step)
            best = best or tried
            is_tighter = tried.bound < best.bound
            rounded = np.maximum(best.rounded, tried.rounded)
            for kept, new in zip(best, tried, strict=True):
                kept[is_tighter] = new[is_tighter]
            best = best._replace(rounded=rounded)
        assert best
        return cells, best

    def _solve(self, cells: Cells) -> Knapsacks:
        slopes, intercept = planes(cells, self._factors)
        profits = np.where(self._affordable, self._means + slopes @ self._moments.T, -np.inf)
        rate, shares = self._greedy(profits)
        size = np.abs(self._means[self._affordable]).sum() + np.abs(slopes) @ self._usual_sums
        if len(self._outsized):
            size += (np.abs(slopes) * self._outsized_sums(cells, profits)).sum(axis=1)
        size += np.abs(intercept) + np.maximum(-cells.low, cells.high) @ np.abs(self._factors)
        intercept += self._lost_to_floors + BOUND_MARGIN * size
        gains = np.maximum(profits - rate[:, None] * self._prices, 0).sum(axis=1)
        bound = intercept + rate * self._data.budget + gains
        whole = np.floor(shares)
        roots = roots_of(whole @ self._moments)
        rounded = (
            whole @ self._means + (np.floor(roots) if self._data.floored else roots) @ self._factors
        )
        return Knapsacks(
            slopes, intercept, profits, rate, bound, roots_of(shares @ self._moments), rounded
        )

    def _outsized_sums(self, cells: Cells, profits: np.ndarray) -> np.ndarray:
        """[cell, moment]. An unprofitable asset that cannot be in a cell adds no error there."""
        own, moments = self._moments[self._outsized], self._moments[self._affordable]
        least = np.maximum(own, 0) + 2 * np.minimum(moments, 0).sum(axis=0)
        most = np.minimum(own, 0) + 2 * np.maximum(moments, 0).sum(axis=0)
        # The factors of 2 keep rounding out of this test.
        is_above = least > 2 * np.maximum(cells.high, 0)[:, None] ** DEGREES
        is_below = most < 2 * np.minimum(cells.low, 0)[:, None] ** DEGREES
        is_outside = (is_above | is_below).any(axis=2)
        return (~is_outside | (profits[:, self._outsized] >= 0)) @ np.abs(own)

    def _greedy(self, profits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each LP's price of money, and the share that it buys of each asset."""
        ratios = np.maximum(profits, 0) / np.maximum(self._prices, 1e-30)
        order, cell = np.argsort(-ratios, axis=1), np.arange(len(profits))[:, None]
        prices, ratios = self._prices[order], ratios[cell, order]
        left = self._data.budget - (np.cumsum(prices, axis=1) - prices)
        fits = np.where(left >= prices, 1.0, np.maximum(left, 0) / np.maximum(prices, 1))
        shares = np.empty_like(profits)
        shares[cell, order] = np.where(ratios > 0, fits, 0)
        return np.where((fits < 1) & (prices > 0), ratios, 0).max(axis=1, initial=0), shares
