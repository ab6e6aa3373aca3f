"""Assets as a file gives them, checked and scaled to the integers of an `Instance`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from hcp.errors import InputError
from hcp.files.numbers import Cell, DecimalMark, parse_amount, parse_number, places_of
from hcp.problems.portfolio.instance import LARGEST_TOTAL, Column, Instance

MOST_ASSETS = 10_000
PAPER_WEIGHTS = (1.0, 5.0, 5.0, 5.0)
# The power that each figure is summed in.
POWERS = {"price": 1, "mean": 1, "variance": 2, "skewness": 3, "kurtosis": 4}
_LARGEST_FIGURE = 10**18  # before its power
_AMPLE_BUDGET = 10**12
_MOST_PLACES = 48


@dataclass
class Assets:
    figures: dict[str, list[Fraction]]  # by the keys of POWERS, raised to those powers
    budget: Fraction | None = None
    weights: tuple[float, float, float, float] = PAPER_WEIGHTS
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
    """An export writes 0.1 as 1.000000000000000056e-01, and ten of those would not fit in 1."""
    if 10**9 % number.denominator == 0:
        return number
    return Fraction(repr(float(number)))


def parse_weights(
    cells: Sequence[Cell], place: str, mark: DecimalMark | None
) -> tuple[float, float, float, float]:
    if len(cells) != 4:
        raise InputError(f"{place}: expected 4 weights, as in 1 5 5 5, not {len(cells)}")
    mean, deviation, skewness, kurtosis = (float(parse_figure(c, "weight", mark)) for c in cells)
    return mean, deviation, skewness, kurtosis


def to_instance(assets: Assets) -> Instance:
    if assets.budget is None:
        raise InputError("the budget is missing; add a row `budget,1000` or give --set budget=1000")
    notes = list(assets.notes)
    budget, total_price = assets.budget, sum(assets.figures["price"], Fraction(0))
    if budget > total_price and budget > _AMPLE_BUDGET:  # it would take digits from the prices
        budget = total_price
    columns = {}
    for figure, values in assets.figures.items():
        columns[figure], exact = _to_column(values, budget if figure == "price" else Fraction(0))
        if not exact:
            notes.append(f"each {figure} was rounded to a multiple of 1e{-columns[figure].places}")
    units = math.floor(budget * Fraction(10) ** columns["price"].places)
    return Instance(
        units, **columns, weights=assets.weights, names=assets.names, notes=tuple(notes)
    )


def _to_column(values: list[Fraction], limit: Fraction) -> tuple[Column, bool]:
    """In units that also hold `limit`; and whether they hold the values exactly."""
    largest = max(sum(map(abs, values), Fraction(0)), limit)
    places = min(places_of([*values, limit], _MOST_PLACES), _room(largest))
    scale = Fraction(10) ** places
    exact = [value * scale for value in values]
    units = [round(value) for value in exact]
    return Column(np.array(units, np.int64), places), units == exact


def _room(total: Fraction) -> int:
    """The most decimal places at which a column's sum still fits, rounding included."""
    places = _MOST_PLACES
    while total * Fraction(10) ** places >= LARGEST_TOTAL - MOST_ASSETS:
        places -= 1
    return places
