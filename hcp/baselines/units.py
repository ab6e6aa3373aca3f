"""Fitting hcp's 64-bit figures into a solver's smaller numbers."""

import numpy as np

ROUNDED = "the data was rounded to fit this solver's numbers, so it proves nothing"


def unit_within(figures: np.ndarray, largest: int, limit: int) -> tuple[int, bool]:
    """A unit in which `largest` is within `limit`, and whether it divides all the figures."""
    common = max(int(np.gcd.reduce(figures, axis=None)), 1)
    if largest // common <= limit:
        return common, True
    return -(-int(largest) // limit), False
