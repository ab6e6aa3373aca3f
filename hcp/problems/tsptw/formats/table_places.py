"""The coordinates in a table of stops, brought to one unit."""

import re
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, format_units, parse_number
from hcp.files.tables.table import Table
from hcp.files.units import KILOMETRE, Unit, parse_length, unit_in_remark, units_named, words_of
from hcp.problems.tsptw.formats.distances import parse_coordinate

_GLOBE = ("longitude", "latitude")
_PLACES_KEPT = 30
_DEGREES = re.compile(r"°|deg|\blat|\blon|wgs")
_NOT_DEGREES = {"rad", "radian", "radians", "e5", "e6", "e7", "microdegrees", "dms", "gon"}


class Places(NamedTuple):
    points: np.ndarray
    on_globe: bool
    unit: Unit | None  # of the distances between them


def read_places(table: Table, mark: DecimalMark | None) -> Places | None:
    if "x" in table or "y" in table:
        for key in _GLOBE:
            table.columns.pop(key, None)  # so that the note lists them as not used
        return _on_a_plane(table, mark)
    return _on_the_globe(table, mark) if any(key in table for key in _GLOBE) else None


def _on_the_globe(table: Table, mark: DecimalMark | None) -> Places:
    axes = []
    for key, limit, negative in zip(_GLOBE, (360, 90), ("w west", "s south"), strict=True):
        table.require(key, key)
        heading, words = table.heading(key), set(words_of(table.unit(key)))
        sign = -1 if words & set(negative.split()) else 1
        if words & _NOT_DEGREES or (sign > 0 and any(map(units_named, words))):
            raise heading.error(f"the column {quoted(heading.text)} must be in degrees")
        cells = [cell._replace(text=cell.text.removesuffix("°")) for cell in table.cells(key)]
        axes.append([sign * parse_coordinate(cell, mark) for cell in cells])
        for cell, degrees in zip(cells, axes[-1], strict=True):
            if abs(degrees) > limit:
                raise cell.error(f"there is no {key} {cell.text}")
    return Places(np.array(axes).T, True, KILOMETRE)


def _on_a_plane(table: Table, mark: DecimalMark | None) -> Places:
    """A unit named for one axis alone holds for both."""
    named = {}
    for key in "xy":
        table.require(key, key)
        if _DEGREES.search(table.unit(key)):
            raise table.heading(key).error("for degrees, head the columns longitude and latitude")
        named[key] = unit_in_remark(table.unit(key), table.heading(key), "length")
    if not any(named.values()):
        named["x"] = table.unit_in_titles("coordinates|positions|distances", "length")
    cells = [*table.cells("x"), *table.cells("y")]
    usual = [named[key] or named[other] for key, other in ("xy", "yx") for _ in table.rows]
    lengths = [_length(cell, unit, mark) for cell, unit in zip(cells, usual, strict=True)]
    units = {unit for _, unit in lengths if unit}
    common = KILOMETRE if len(units) > 1 else next(iter(units), None)
    points = []
    for cell, (number, unit) in zip(cells, lengths, strict=True):
        if common and number and not unit:
            raise cell.error(f"{cell.text} needs a unit, as other coordinates have one")
        if common and unit:
            scaled = round(number * unit.size / common.size * 10**_PLACES_KEPT)
            points.append(
                parse_coordinate(cell._replace(text=format_units(scaled, _PLACES_KEPT)), "point")
            )
        else:
            points.append(parse_coordinate(cell, mark))
    return Places(np.array(points).reshape(2, -1).T, False, common)


def _length(
    cell: Cell, usual: Unit | None, mark: DecimalMark | None
) -> tuple[Fraction, Unit | None]:
    what = "a coordinate"
    return parse_length(cell, what, mark) or (parse_number(cell, what, mark), usual)
