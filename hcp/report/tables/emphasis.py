"""Which figures are printed in bold."""

from collections.abc import Callable

import numpy as np

from hcp.report.figures.noise import slowed


def highest(values: np.ndarray) -> np.ndarray:
    return np.isclose(values, np.fmax.reduce(values), rtol=1e-9, atol=1e-12)


def lowest(values: np.ndarray, show: Callable[[float], str] | None = None) -> np.ndarray:
    """With `show`, those that it prints alike are equal."""
    best = highest(-values)
    if show and best.any():
        best |= [show(value) == show(values[best][0]) for value in values]
    return telling(best)


def unbeaten(values: np.ndarray, sure: np.ndarray) -> np.ndarray:
    """Those that no other method would undercut if it had run a little slower."""
    return telling(values <= np.fmin.reduce(sure) + 1e-12)


def fastest(times: np.ndarray, proved: np.ndarray) -> np.ndarray:
    """Giving up early is not speed, so only the methods with the most proofs compete."""
    times = np.where(highest(proved) & (proved > 0), times, np.nan)
    return unbeaten(times, slowed(times))


def telling(best: np.ndarray) -> np.ndarray:
    """Bold print says nothing where every method has it."""
    return best & ~best.all()
