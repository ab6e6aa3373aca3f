"""Means, intervals and the paired test. Instances are along axis 0, and NaN is "no value"."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

TIME_SHIFT = 0.01  # seconds; differences well below a shift hardly count
NODE_SHIFT = 100.0
RESAMPLES = 2000
_DRAWS_AT_ONCE = 2**20
_MOST_KEPT_ROWS = 1000  # 16 MB of weights


def mean(values: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / (~np.isnan(values)).sum(axis=0)


def to_log(values: np.ndarray, shift: float) -> np.ndarray:
    return np.log1p(values / shift)


def from_log(logs: np.ndarray, shift: float) -> np.ndarray:
    return np.expm1(logs) * shift


def shifted_geometric_mean(values: np.ndarray, shift: float) -> np.ndarray:
    return from_log(mean(to_log(values, shift)), shift)


def resampled_means(values: np.ndarray) -> np.ndarray:
    """Each column's mean in each bootstrap resample of the rows; the same on every call.

    A resample is a row of weights, so that one matrix product serves all columns.
    """
    present, filled = ~np.isnan(values), np.nan_to_num(values)
    partial = ~present.all(axis=0)
    columns = np.hstack([filled, present[:, partial]])
    rows, width = values.shape
    batches = _kept_weights(rows) if rows <= _MOST_KEPT_ROWS else _weights(rows)
    sums = np.concatenate([weights @ columns for weights in batches])
    counts = np.full((RESAMPLES, width), float(rows))
    counts[:, partial] = sums[:, width:]
    with np.errstate(invalid="ignore"):
        return sums[:, :width] / counts


def _weights(rows: int) -> Iterator[np.ndarray]:
    random = np.random.default_rng(0)
    batch = max(1, _DRAWS_AT_ONCE // rows)
    for done in range(0, RESAMPLES, batch):
        draws = random.integers(rows, size=(min(batch, RESAMPLES - done), rows))
        draws += rows * np.arange(len(draws))[:, None]
        yield np.bincount(draws.ravel(), minlength=draws.size).reshape(draws.shape).astype(float)


@lru_cache(maxsize=1)
def _kept_weights(rows: int) -> list[np.ndarray]:
    """The sets of a suite tend to have one size."""
    return list(_weights(rows))


def mean_intervals(values: np.ndarray) -> np.ndarray:
    """The 95% percentile bootstrap interval of each column's mean, as rows low and high."""
    intervals = np.full((2, values.shape[1]), np.nan)
    enough = (~np.isnan(values)).sum(axis=0) >= 2
    if enough.any():
        means = resampled_means(values[:, enough])
        quantile = np.nanquantile if np.isnan(means).any() else np.quantile  # which is far quicker
        intervals[:, enough] = quantile(means, [0.025, 0.975], axis=0)
    return intervals


class SignTest(NamedTuple):
    """On how many instances the first of two values is the lower, and the higher."""

    lower: int
    higher: int

    @property
    def p(self) -> float:
        """Exact and two-sided: how often a fair coin splits at least this unevenly."""
        return min(1.0, 2 * float(bdtr(min(self), sum(self), 0.5)))


def is_lower(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """By more than rounding."""
    return (first < second) & ~np.isclose(first, second, rtol=1e-12, atol=1e-15)


def sign_test(first: np.ndarray, second: np.ndarray) -> SignTest:
    """It reads only the order within each pair, which a time-out leaves intact."""
    return SignTest(int(is_lower(first, second).sum()), int(is_lower(second, first).sum()))
