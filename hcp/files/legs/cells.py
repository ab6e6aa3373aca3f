"""The legs between every two stops, from cells that may name a unit or fill one triangle."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from hcp.files.clock import parse_duration
from hcp.files.matrices import Decimals, parse_row, stack
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, format_units, is_infinite, is_number, parse_amount
from hcp.files.tables.headings import split_heading
from hcp.files.tables.table import sheet_decimal_mark
from hcp.files.units import (
    KILOMETRE,
    SECOND,
    Kind,
    Unit,
    parse_length,
    unit_in_remark,
    units_named,
    without_unit,
    words_of,
)

NO_ENTRY = frozenset(("", "-", "–", "—", "x", "nan", "n/a", "na", "null", "none"))
_FIELDS_SAMPLED = 1000
_PLACES_KEPT = 30
_MAY_HOLD_A_UNIT = re.compile(r"[0-9] ?[a-df-zA-DF-Zμµ:]")
_MAY_HOLD_A_GAP = re.compile(r"\n[^0-9]")
_MEASURES: dict[Kind, str] = {
    "time": "time times traveltime traveltimes duration durations eta drivetime fahrzeit dauer",
    "length": "distance distances dist length lengths mileage entfernung",
}
_FILLERS = "travel travelling traveling drive driving walking road matrix leg legs from to of the"


class Legs(NamedTuple):
    values: Decimals
    unit: Unit | None = None
    notes: tuple[str, ...] = ()
    journey: "Legs | None" = None  # the times, where `values` are other costs
    closed: np.ndarray | None = None  # true for a leg that cannot be taken, whose value is then 0
    points: np.ndarray | None = None  # each stop's longitude and latitude, where the legs tell them

    def among(self, index: tuple[np.ndarray, ...]) -> "Legs":
        """The legs that this index picks from the matrix."""
        closed = None if self.closed is None else self.closed[index]
        return self._replace(values=self.values[index], closed=closed)


def measure_of(text: str) -> Kind | None:
    """Whether a heading speaks of times or of lengths, by its name or else by its unit."""
    words = words_of(text[:200])
    kinds = {kind for kind, names in _MEASURES.items() if set(names.split()) & set(words)}
    named = [units_named(word) for word in words if _is_unit(word)]
    kinds = kinds or {units[0].kind for units in named if len(units) == 1}
    return kinds.pop() if len(kinds) == 1 else None


def unit_of_legs(title: Cell, is_heading: bool = False) -> Unit | None:
    """The unit in `seconds`, `time_s`, `Distances (km)` or `Round 7, in hours`, if there is one.

    In a heading any word may be the unit, while a title may speak of `peak hours`.
    """
    words, remark = split_heading(re.sub(r"(?<=\w)['’]s\b", "", title.text))
    kind, measures = measure_of(title.text), " ".join(_MEASURES.values()).split()
    rest = [word for word in words if word not in (*_FILLERS.split(), *measures)]
    last_clause = words_of(re.split("[,:;–—]| - ", title.text[:200])[-1])
    named = [
        word
        for before, word in pairwise(["", *words])
        if _is_unit(word)
        and ([word] in (rest, last_clause) or before in ("in", "unit", "decimal", *measures))
    ]
    named = named or [word for word in words if is_heading and _is_unit(word)]
    is_about_legs = kind and words and not rest
    if any(map(_is_unit, words_of(remark))) or (is_about_legs and remark and ":" not in remark):
        named = [remark]
    if not named:
        return None
    if not kind and "m" in words_of(named[0]):
        raise title.error(f"the m in {quoted(title.text)} may be minutes or metres; write it out")
    return unit_in_remark(named[0], title, measure_of(named[0]) or kind or "time")


def _is_unit(word: str) -> bool:
    """`d` may stand for a distance, and `day 2` for a date."""
    return word not in ("d", "day", "week") and bool(units_named(word))


def one_unit(titles: Iterable[Cell], heading: Cell | None = None) -> Unit | None:
    """The unit in the heading, or else the one that the titles agree on."""
    if heading and (own := unit_of_legs(heading, is_heading=True)):
        return own
    found = {unit: title for title in titles if (unit := unit_of_legs(title))}
    if len(found) > 1:
        first, second, *_ = found.values()
        raise second.error(f"{quoted(second.text)} and {quoted(first.text)} name different units")
    return next(iter(found), None)


def mirrored(given: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The index that fills each leg that is not given with the leg back."""
    rows, columns = np.indices(given.shape)
    return np.where(given, rows, columns), np.where(given, columns, rows)


def is_one_way(given: np.ndarray) -> bool:
    """Whether each two stops have a leg in exactly one direction."""
    return bool(((given != given.T) | np.eye(len(given), dtype=bool)).all())


def is_triangle(given: np.ndarray) -> bool:
    """Whether the legs given are one triangle, under some order of the stops."""
    counts = (given & ~np.eye(len(given), dtype=bool)).sum(axis=1)
    return is_one_way(given) and len(set(counts.tolist())) == len(given)


def has_blank_triangle(given: np.ndarray) -> bool:
    """Whether each leg stands for the leg back. The other triangle may have gaps of its own."""
    return is_triangle(given) or np.triu(given, 1).any() != np.tril(given, -1).any()


def filled(texts: np.ndarray) -> np.ndarray:
    gaps = {text for text in set(texts.flat) if text.lower() in NO_ENTRY}
    return ~np.array([list(map(gaps.__contains__, row)) for row in texts.tolist()])


def _take_closed(fields: list[str], diagonal: int) -> np.ndarray:
    """Which legs of a row cannot be taken. Their fields become 0."""
    closed = np.zeros(len(fields), bool)
    if _MAY_HOLD_A_GAP.search("\n".join(["", *fields, ""])):
        for at, text in enumerate(fields):
            if text.lower() in NO_ENTRY or is_infinite(text):
                fields[at], closed[at] = "0", at != diagonal
    return closed


def parse_rows(rows: Iterable[tuple[list[str], Sequence[str]]], mark: DecimalMark | None) -> Legs:
    """A whole matrix of bare numbers, from each row's fields and where they stand."""
    values, closed = [], []
    for at, (fields, places) in enumerate(rows):
        closed.append(_take_closed(fields, at))
        values.append(parse_row(fields, places, mark, diagonal=at))
    return Legs(stack(values), closed=if_any(np.array(closed)))


def if_any(closed: np.ndarray) -> np.ndarray | None:
    return closed if closed.any() else None


def layout_notes(legs: Legs, is_mirrored: bool) -> tuple[str, ...]:
    if is_mirrored:
        return ("each leg is given one way, and is taken to be the same both ways",)
    costly = (legs.values.whole > 0) | (legs.values.billionths > 0)
    if len(costly) > 3 and legs.closed is None and is_triangle(costly):
        return (
            "one triangle of the matrix is 0, so those legs are free; leave it blank to mirror",
        )
    return ()


def parse_legs(
    texts: np.ndarray,
    places: np.ndarray,
    separator: str,
    decimal: DecimalMark | None,
    unit: Unit | None = None,
    is_mirrored: bool = False,
) -> Legs:
    """From n x n texts in the stops' order, and where each stands. A blank triangle is mirrored."""
    given = filled(texts)
    if not (given & ~np.eye(len(given), dtype=bool)).any():
        raise Cell("", places[0, -1]).error("the travel times are missing")
    if is_mirrored := is_mirrored or has_blank_triangle(given):
        texts, places = texts[mirrored(given)], places[mirrored(given)]
    rows, where = texts.tolist(), places.tolist()
    closed = np.array([_take_closed(row, at) for at, row in enumerate(rows)])
    marked = (without_unit(text) for row in rows for text in row if not text.isdigit())
    mark = decimal or sheet_decimal_mark(list(islice(marked, _FIELDS_SAMPLED)), separator)
    if _MAY_HOLD_A_UNIT.search("\n".join(set(texts.flat))):
        (rows, unit), mark = _in_one_unit(rows, where, unit, mark), "point"
    values = stack([parse_row(row, where[at], mark, diagonal=at) for at, row in enumerate(rows)])
    legs = Legs(values, unit, closed=if_any(closed))
    return legs._replace(notes=layout_notes(legs, is_mirrored))


def _in_one_unit(
    rows: list[list[str]], places: list[list[str]], usual: Unit | None, mark: DecimalMark | None
) -> tuple[list[list[str]], Unit | None]:
    """Cells such as `10 min`, `0:10` or `1.5 km`, as plain numbers of one unit."""
    cells: dict[str, Cell] = {}
    for at, row in enumerate(rows):
        for column, text in enumerate(row):
            if column != at and text not in cells:
                cells[text] = Cell(text, places[at][column])
    kind = (
        usual.kind
        if usual
        else measure_of(" ".join({t.split()[-1].lstrip("0123456789.,") for t in cells}))
    )
    own = {text: _quantity(cell, kind, usual, mark) for text, cell in cells.items()}
    units = {unit for _, unit in own.values() if unit}
    for text, (number, unit) in own.items():
        if number and not unit:
            raise cells[text].error(f"{text} needs a unit, as other legs have one")
        if len({unit.kind for unit in units}) > 1:
            raise cells[text].error("the legs mix times and lengths")
    common = next(iter(units), None)
    if common and len(units) > 1:
        common = SECOND if common.kind == "time" else KILOMETRE
    scale = 10**_PLACES_KEPT / (common.size if common else Fraction(1))
    plain = {
        text: format_units(round(number * (unit.size if unit else 0) * scale), _PLACES_KEPT)
        for text, (number, unit) in own.items()
    }
    return [[plain.get(text, "0") for text in row] for row in rows], common


def _quantity(
    cell: Cell, kind: Kind | None, usual: Unit | None, mark: DecimalMark | None
) -> tuple[Fraction, Unit | None]:
    what = "a travel time"
    if is_number(cell.text):
        return parse_amount(cell, what, mark), usual
    length, minutes = parse_length(cell, what, mark), parse_duration(cell, what, mark)
    if length and minutes is not None and not kind:
        raise cell.error(f"the m in {quoted(cell.text)} may be minutes or metres; write it out")
    if usual and usual.size < 60 and re.fullmatch(r"[0-9]+:[0-9]{2}", cell.text):
        raise cell.error(f"{cell.text} is in doubt under {usual.name}; write it as h:mm:ss")
    if minutes is not None and not (length and kind == "length"):
        return minutes / SECOND.size, SECOND
    return length or (parse_amount(cell, what, mark), usual)
