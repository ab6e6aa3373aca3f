"""Costs in the relaxation's own integers: fine enough for multipliers, small enough for sums."""

from typing import NamedTuple

import numpy as np

HEAVIEST = 2**36  # of a weight or a multiplier, so that millions of them add up within 64 bits
LEAST_BITS, MOST_BITS = 16, 26  # of a usual leg's weight


class Weights(NamedTuple):
    """A cost of one `unit` weighs 2**`shift`. Weights are rounded down, so bounds stay bounds."""

    unit: int
    shift: int
    most_units: int

    def of(self, costs: np.ndarray) -> np.ndarray:
        return np.minimum(costs // self.unit, HEAVIEST >> self.shift) << self.shift

    def of_tour(self, cost: int) -> int:
        return self.below(cost) + (1 << self.shift)

    def below(self, cost: int) -> int:
        """The most that a tour can weigh if it is cheaper than `cost`."""
        return min((cost - 1) // self.unit << self.shift, 2**60)


def choose_weights(costs: np.ndarray, leg: int) -> Weights:
    """The unit is the costs' greatest common divisor, unless that is too fine."""
    grain = max(1, int(np.gcd.reduce(costs)))
    bits = (leg // grain).bit_length()
    unit = grain << max(0, bits - MOST_BITS)
    return Weights(unit, max(0, LEAST_BITS - bits), 2**60 // unit)


def least_cost(weights: Weights, weight: int) -> int:
    """The least that a path of this weight or more can cost: a whole number of units."""
    units = (weight + (1 << weights.shift) - 1) >> weights.shift
    return min(max(units, 0), weights.most_units) * weights.unit
