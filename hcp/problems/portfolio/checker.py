"""Scoring a portfolio from the user's own numbers. Nothing here is shared with the model."""

import math
from collections.abc import Sequence
from fractions import Fraction

from hcp.errors import Violation
from hcp.problems.portfolio.formats.writing import in_full
from hcp.problems.portfolio.instance import DEGREES, SIGNS, Instance

_SPARE_DIGITS = 40


def check(instance: Instance, solution: Sequence[int]) -> float:
    """The worth of buying these assets; Violation names the first broken rule."""
    check_purchase(instance, solution)
    return float(Objective(instance, floored=False).of_assets(solution))


def check_discrete(instance: Instance, solution: Sequence[int]) -> float:
    """The same with each root floored, toward minus infinity."""
    check_purchase(instance, solution)
    return float(Objective(instance, floored=True).of_assets(solution))


class Objective:
    """Exact, but for irrational roots: these go far past the effect of a column's last digit."""

    def __init__(self, instance: Instance, floored: bool) -> None:
        self.columns = [instance.exact(moment) for moment in DEGREES]
        self.factors = [sign * w for sign, w in zip(SIGNS, instance.exact_weights, strict=True)]
        widths = (
            (sum(map(abs, units)) * unit.numerator * unit.denominator).bit_length()
            for units, unit in self.columns
        )
        self.digits = 0 if floored else _SPARE_DIGITS + max(widths) // 3
        scale = 10**self.digits
        self._radicands = [self.columns[d - 1].unit * scale**d for d in (2, 3, 4)]
        steps = [self.factors[0] * self.columns[0].unit, *(f / scale for f in self.factors[1:])]
        self._denominator = math.lcm(*(step.denominator for step in steps))
        self._steps = [int(step * self._denominator) for step in steps]

    def of_assets(self, assets: Sequence[int]) -> Fraction:
        return self.of_sums([sum(units[asset] for asset in assets) for units, _ in self.columns])

    def of_sums(self, sums: Sequence[int]) -> Fraction:
        """`sums` are of the four moments, each in its column's units."""
        total = self._steps[0] * sums[0]
        for degree, unit in enumerate(self._radicands, start=2):
            whole = sums[degree - 1] * unit.numerator // unit.denominator
            total += self._steps[degree - 1] * _floored_root(whole, degree)
        return Fraction(total, self._denominator)


def check_purchase(instance: Instance, solution: Sequence[int]) -> None:
    prices = instance.exact("price")
    bought = set()
    for asset in solution:
        if not 0 <= asset < len(prices.units):
            raise Violation(f"there is no asset {asset}: the rows are 0 to {len(prices.units) - 1}")
        if asset in bought:
            name = f" ({instance.names[asset]})" if instance.names else ""
            raise Violation(f"asset {asset}{name} is bought twice")
        bought.add(asset)
    spent, budget = prices.total(solution), instance.exact_budget
    if spent > budget:
        raise Violation(
            f"the assets cost {in_full(spent)}, more than the budget of {in_full(budget)}"
        )


def _floored_root(whole: int, degree: int) -> int:
    """The largest integer whose power is at most `whole`."""
    if degree % 2 == 0:
        return math.isqrt(whole if degree == 2 else math.isqrt(whole))
    if whole < 0:
        return -_floored_root(-whole - 1, degree) - 1
    root = 1 << -(-whole.bit_length() // degree)
    while root**degree > whole:  # Newton's method, from above
        root = ((degree - 1) * root + whole // root ** (degree - 1)) // degree
    return root
