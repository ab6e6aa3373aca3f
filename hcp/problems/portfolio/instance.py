"""A portfolio instance, in exact integers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# Readers keep the absolute sum of every column, and the budget, below this.
LARGEST_TOTAL = 2**61


class Column(NamedTuple):
    """One figure an asset: `units * 10**-places`. `places` is negative only for huge figures."""

    units: np.ndarray  # int64
    places: int = 0


@dataclass(frozen=True, eq=False)
class Instance:
    """Assets by their row in the file."""

    budget: int  # in the units of `price`, not negative
    price: Column  # not negative
    mean: Column
    variance: Column  # deviations squared, not negative
    skewness: Column  # cubed, any sign
    kurtosis: Column  # to the fourth, not negative
    weights: tuple[float, float, float, float] = (1.0, 5.0, 5.0, 5.0)  # any sign
    names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
