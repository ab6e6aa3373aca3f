"""Assets as a file gives them, checked and scaled to the integers of an `Instance`."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from hcp.errors import InputError
from hcp.files.numbers import Cell, DecimalMark, parse_amount, parse_number, places_of
from hcp.problems.portfolio.instance import DEGREES, Instance
from hcp.problems.portfolio.precision.columns import (
    exact_column,
    holds,
    moment_columns,
    price_column,
)

MOST_ASSETS = 10_000
PAPER_WEIGHTS = tuple(map(Fraction, (1, 5, 5, 5)))
# The power that each figure is summed in.
POWERS = {"price": 1} | DEGREES
_LARGEST_FIGURE = 10**18  # before its power
_AMPLE_BUDGET = 10**12
_FLOAT_PLACES = 400


@dataclass
class Assets:
    figures: dict[str, list[Fraction]]  # by the keys of POWERS, raised to those powers
    budget: Fraction | None = None
    weights: tuple[Fraction, ...] = PAPER_WEIGHTS
    names: tuple[str, ...] | None = None
    notes: list[str] = field(default_factory=list)


def check_asset_count(count: int, place: str) -> None:
    if count < 1:
        raise InputError(f"{place}: a portfolio needs at least one asset")
    if count > MOST_ASSETS:
        raise InputError(f"{place}: {count:,} assets are more than the limit of {MOST_ASSETS:,}")


def parse_figure(cell: Cell, figure: str, mark: DecimalMark | None, power: int = 1) -> Fraction:
    """One figure, which the file has already raised to `power`."""
    parse = parse_number if figure in ("mean", "skewness", "weight") else parse_amount
    number = parse(cell, f"the {figure}", mark)
    if abs(number) > _LARGEST_FIGURE**power:
        limit = _LARGEST_FIGURE**power
        raise cell.error(f"the {figure} {cell.text} is past the limit of {limit:.0e}")
    return _without_float_noise(number)


def _without_float_noise(number: Fraction) -> Fraction:
    """An export writes 0.1 as 1.000000000000000056e-01, and ten of those would not fit in 1.

    Only the very digits of such a float are taken for noise. Other numbers stay as written.
    """
    if 10**9 % number.denominator == 0 or abs(number) < sys.float_info.min:
        return number
    nearest = float(number)
    meant = Fraction(f"{nearest:.15g}")
    if meant == number or float(meant) != nearest:
        return number
    last_place = Fraction(1, 10 ** places_of([number], _FLOAT_PLACES))
    return meant if 2 * abs(number - Fraction(nearest)) <= last_place else number


def parse_weights(
    cells: Sequence[Cell], place: str, mark: DecimalMark | None
) -> tuple[Fraction, ...]:
    if len(cells) != 4:
        raise InputError(f"{place}: expected 4 weights, as in 1 5 5 5, not {len(cells)}")
    return tuple(parse_figure(cell, "weight", mark) for cell in cells)


def to_instance(assets: Assets) -> Instance:
    if assets.budget is None:
        raise InputError("the budget is missing; add a row `budget,1000` or give --set budget=1000")
    figures, weights = assets.figures, tuple(map(Fraction, assets.weights))
    budget, total_price = assets.budget, sum(figures["price"], Fraction(0))
    if budget > total_price and budget > _AMPLE_BUDGET:  # it would take digits from the prices
        budget = total_price
    columns = {"price": price_column(figures["price"], budget)}
    columns |= moment_columns(figures, weights, [price <= budget for price in figures["price"]])
    written = {
        figure: exact_column(figures[figure])
        for figure, column in columns.items()
        if not holds(column, figures[figure])
    }
    units = budget * Fraction(10) ** columns["price"].places
    mean, deviation, skewness, kurtosis = map(float, weights)
    return Instance(
        math.floor(units),
        **columns,
        weights=(mean, deviation, skewness, kurtosis),
        names=assets.names,
        notes=tuple(assets.notes),
        written=written,
        written_budget=None if units.denominator == 1 else budget,
        written_weights=None if all(map(_is_short, weights)) else weights,
    )


def _is_short(number: Fraction) -> bool:
    """Whether its nearest float prints as it."""
    return Fraction(repr(float(number))) == number
