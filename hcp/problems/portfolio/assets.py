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
    return number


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
    columns = {}
    for figure, values in assets.figures.items():
        others = [assets.budget] if figure == "price" else []
        needed = places_of([*values, *others], _MOST_PLACES)
        places = min(needed, _room(max([sum(map(abs, values), Fraction(0)), *others])))
        scale = Fraction(10) ** places
        exact = [value * scale for value in values]
        if any(units.denominator != 1 for units in exact):
            notes.append(f"each {figure} was rounded to a multiple of 1e{-places}")
        columns[figure] = Column(np.array([round(units) for units in exact], np.int64), places)
    budget = math.floor(assets.budget * Fraction(10) ** columns["price"].places)
    return Instance(
        budget, **columns, weights=assets.weights, names=assets.names, notes=tuple(notes)
    )


def _room(total: Fraction) -> int:
    """The most decimal places at which a column's sum still fits, rounding included."""
    places = _MOST_PLACES
    while total * Fraction(10) ** places >= LARGEST_TOTAL - MOST_ASSETS:
        places -= 1
    return places
