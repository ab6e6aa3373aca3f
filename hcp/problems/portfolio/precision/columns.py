"""The user's figures in 64-bit columns: exactly if they fit, or else relaxed."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

import numpy as np

from hcp.files.numbers import places_of
from hcp.problems.portfolio.instance import DEGREES, LARGEST_TOTAL, SIGNS, Column, ExactColumn

Figures = Sequence[Fraction]

_MOST_PLACES = 48
_OUTSIZED = 10**6  # times the rest


def price_column(prices: Figures, budget: Fraction) -> Column:
    """In units that hold the budget too. Prices that do not fit round down."""
    column = _rounded(prices, math.floor, budget)
    if holds(column, prices):
        return column
    # All prices past the budget mean the same, so they need take no digits from the others.
    too_dear = 2 * budget or Fraction(1)
    tempered = [min(price, too_dear) for price in prices]
    return _rounded(tempered, math.floor, budget) if _dwarfs(prices, tempered) else column


def moment_columns(
    figures: Mapping[str, Figures], weights: Figures, affordable: Sequence[bool]
) -> dict[str, Column]:
    """Figures that do not fit round the way that raises the objective, which keeps bounds true."""
    factors = {name: sign * w for name, sign, w in zip(DEGREES, SIGNS, weights, strict=True)}
    usable = {
        name: [
            value if fits else Fraction(0)
            for value, fits in zip(figures[name], affordable, strict=True)
        ]
        for name in DEGREES
    }
    gain = sum(
        abs(factor) * float(_helpful(usable[name], factor)) ** (1 / DEGREES[name])
        for name, factor in factors.items()
    )
    columns = {}
    for name, factor in factors.items():
        values, degree = figures[name], DEGREES[name]
        rounding = math.ceil if factor > 0 else math.floor
        column = _rounded(values, rounding)
        size = abs(factor) * float(max(map(abs, values))) ** (1 / degree)
        if not holds(column, values) or size > _OUTSIZED * gain > 0:
            tempered = _tempered(usable[name], factor, degree, gain)
            column = _rounded(tempered, rounding) if _dwarfs(values, tempered) else column
        columns[name] = column
    return columns


def holds(column: Column, values: Figures) -> bool:
    above, below = 10 ** max(-column.places, 0), 10 ** max(column.places, 0)
    return all(
        units * above * value.denominator == value.numerator * below
        for units, value in zip(column.units.tolist(), values, strict=True)
    )


def exact_column(values: Figures) -> ExactColumn:
    common = math.lcm(*(value.denominator for value in values))
    units = tuple(value.numerator * (common // value.denominator) for value in values)
    return ExactColumn(units, Fraction(1, common))


def _dwarfs(values: Figures, tempered: Figures) -> bool:
    """Policies read the columns too, so figures are tempered only where that gains many digits."""
    return max(map(abs, values)) > _OUTSIZED * max(map(abs, tempered))


def _helpful(values: Figures, factor: Fraction) -> Fraction:
    """The size of the sum of those figures that raise the objective."""
    return abs(sum((v for v in values if v.numerator * factor.numerator > 0), Fraction(0)))


def _tempered(values: Figures, factor: Fraction, degree: int, gain: float) -> Figures:
    """A ruinous figure is cut to one that is still ruinous, and leaves digits to the others."""
    if not factor or not gain:
        return values
    ruinous = math.ceil(_helpful(values, factor) + (4 * Fraction(gain) / abs(factor)) ** degree)
    if factor > 0:
        return [max(value, Fraction(-ruinous)) for value in values]
    return [min(value, Fraction(ruinous)) for value in values]


def _rounded(
    values: Figures, rounding: Callable[[Fraction], int], limit: Fraction = Fraction(0)
) -> Column:
    """In units that also hold `limit`."""
    largest = max(sum(map(abs, values), Fraction(0)), limit)
    places = min(places_of([*values, limit], _MOST_PLACES), _MOST_PLACES)
    while largest * Fraction(10) ** places >= LARGEST_TOTAL - len(values):
        places -= 1
    scale = Fraction(10) ** places
    return Column(np.array([rounding(value * scale) for value in values], np.int64), places)
