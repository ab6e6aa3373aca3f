"""How far the search's floating-point totals can be from the objective of its integers."""

import numpy as np

from hcp.problems.portfolio.model import Data
from hcp.problems.portfolio.roots import LARGEST_EXACT_RADICAND

BOUND_MARGIN = 1e-11  # of the size of a bound's terms: well above any rounding error
_ROOTS = 1 / np.arange(1, 5)
_ENUMERABLE = 16  # assets


def float_error(data: Data) -> float:
    """No total, and no bound on one, is further off than this."""
    sums = _figures(data).sum(axis=0)
    # A total is rounded twice for each asset bought, and an objective a few times more.
    error = (len(data.price) + 16) * np.finfo(float).eps * _size(data, sums)
    if data.floored:
        error += np.abs(data.weights[1:]) @ (sums[1:] > LARGEST_EXACT_RADICAND / 2)
    return float(error) + np.finfo(float).tiny


def influences(data: Data) -> np.ndarray:
    """The size of each asset's terms, were it bought alone."""
    return _size(data, _figures(data))


def is_lopsided(data: Data) -> bool:
    """Whether many assets are so small beside others that they vanish in a bound's margin."""
    return bool((influences(data) < 100 * _margin(data)).mean() > 0.25)


def slack(data: Data) -> float:
    """What the search may overlook, where it would else try every choice of vanishing assets."""
    if len(data.price) <= _ENUMERABLE or _vanishing(data).sum() <= _ENUMERABLE // 2:
        return 0.0
    return 10 * _margin(data)


def _vanishing(data: Data) -> np.ndarray:
    return (influences(data) < 100 * _margin(data)) & _figures(data).any(axis=1)


def _margin(data: Data) -> float:
    return float(BOUND_MARGIN * _size(data, _figures(data).sum(axis=0)))


def _figures(data: Data) -> np.ndarray:
    """[asset, moment], in size. An asset past the budget is in no total."""
    moments = np.column_stack([data.mean, data.variance, data.skewness, data.kurtosis])
    return np.abs(moments) * data.units * (data.price <= data.budget)[:, None]


def _size(data: Data, figures: np.ndarray) -> np.ndarray:
    roots = figures**_ROOTS
    if data.floored:
        roots[..., 1:] = np.ceil(roots[..., 1:])
    return roots @ np.abs(data.weights)
