"""A portfolio instance, in integers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

# Readers keep the absolute sum of every column, and the budget, below this.
LARGEST_TOTAL = 2**61
# The degree of each moment's root in the objective, and the sign before its weight.
DEGREES = {"mean": 1, "variance": 2, "skewness": 3, "kurtosis": 4}
SIGNS = (1, -1, 1, -1)


class Column(NamedTuple):
    """One figure an asset: `units * 10**-places`. `places` is negative only for huge figures."""

    units: np.ndarray  # int64
    places: int = 0


class ExactColumn(NamedTuple):
    """One figure an asset, as the user wrote it: `units * unit`, in integers of any width."""

    units: Sequence[int]
    unit: Fraction

    def total(self, assets: Sequence[int]) -> Fraction:
        return sum(self.units[asset] for asset in assets) * self.unit


@dataclass(frozen=True, eq=False)
class Instance:
    """Assets by their row in the file.

    A column that 64 bits cannot hold is *relaxed*: it makes no portfolio dearer, or worth less,
    than it is. The user's own numbers are then in the `written` fields.
    """

    budget: int  # in the units of `price`, not negative
    price: Column  # not negative
    mean: Column
    variance: Column  # deviations squared, not negative
    skewness: Column  # cubed, any sign
    kurtosis: Column  # to the fourth, not negative
    weights: tuple[float, float, float, float] = (1.0, 5.0, 5.0, 5.0)  # any sign
    names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    written: Mapping[str, ExactColumn] = field(default_factory=dict)
    written_budget: Fraction | None = None
    written_weights: tuple[Fraction, ...] | None = None

    def exact(self, figure: str) -> ExactColumn:
        if figure in self.written:
            return self.written[figure]
        units, places = getattr(self, figure)
        return ExactColumn(units.tolist(), Fraction(10) ** -int(places))

    @property
    def exact_budget(self) -> Fraction:
        if self.written_budget is not None:
            return self.written_budget
        return int(self.budget) * Fraction(10) ** -int(self.price.places)

    @property
    def exact_weights(self) -> tuple[Fraction, ...]:
        return self.written_weights or tuple(Fraction(repr(float(w))) for w in self.weights)
