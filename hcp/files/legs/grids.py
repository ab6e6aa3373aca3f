"""A matrix as a spreadsheet holds it: whole or one triangle, perhaps with names along its edges."""

import math
import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from hcp.errors import InputError
from hcp.files.legs.cells import NO_ENTRY, Legs, filled, has_blank_triangle, one_unit, parse_legs
from hcp.files.legs.labelled import (
    Namings,
    are_unnamed,
    label_key,
    match_labels,
    order_of,
    other_edge,
    with_row_labels,
)
from hcp.files.messages import counted
from hcp.files.numbers import Cell, DecimalMark, is_infinite, is_number, readings
from hcp.files.tables.records import SPACES, Record, is_comment, read_records
from hcp.files.units import units_named

_SEPARATORS = (";", "\t", "|", ",", SPACES)  # the comma late: it may be a decimal mark
_ROWS_ABOVE = 100
_AMOUNT = re.compile(r"[0-9.][\w .,:]{0,40}")
_ROWS_ARE_TARGETS = re.compile(r"\W*(to|dest\w*)\s*\\+\s*(from|origin|source)\b", re.IGNORECASE)


def read_grid(text: str, namings: Namings, decimal: DecimalMark | None) -> Legs:
    """The matrix in the stops' order. Labels may put rows and columns in any other."""
    count = len(namings[0])
    separator = _find_separator(text, count)
    records = (record for record in read_records(text, separator) if not is_comment(record))
    rows = list(islice(records, count + _ROWS_ABOVE))
    titles = comments_on_top(text)
    while rows and _is_title(rows, count):
        titles.append(Cell(" ".join(rows[0].filled), rows.pop(0).place))
    top = rows.pop(0) if _starts_with_labels(rows, namings) else None
    if len(rows) not in (count - 1, count):
        raise _wrong_height(rows, count)

    side = [row.cell(0) for row in rows] if _has_side(rows, top, namings) else []
    body = [Record(row.place, row.fields[bool(side) :]) for row in rows]
    corner, heads = _split_top(top, bool(side), namings) if top else ("", [])
    unit = one_unit(titles, Cell(corner, top.place) if top else None)
    if not heads or not side or _keys(heads)[-len(side) :] == _keys(side) or len(rows) < count:
        body = _aligned_right(body, count)
    if len(rows) < count:
        body, side, heads = _with_the_blank_row(body, side, heads, namings)
    texts, places = _square(body, count)
    is_mirrored = False
    if side and heads:
        namings = with_row_labels(namings, [c.text for c in side], [c.text for c in heads])
    if edges := [edge for edge in (side, heads) if edge]:
        down, across = _order(edges[0], namings), _order(edges[-1], namings)
        if not side:
            down = other_edge(across, lambda row, column: _is_nil(texts[row, column]))
        if not heads:
            across = other_edge(down, lambda column, row: _is_nil(texts[row, column]))
        is_mirrored = down == across != sorted(down) and has_blank_triangle(filled(texts))
        index = np.ix_(down, across)
        texts, places = texts[index], places[index]
    if _ROWS_ARE_TARGETS.match(corner):
        texts, places = texts.T, places.T
    return parse_legs(texts, places, separator, decimal, unit, is_mirrored)


def comments_on_top(text: str) -> list[Cell]:
    lines = enumerate(text[:10_000].split("\n")[:_ROWS_ABOVE], start=1)
    return [Cell(line, f"line {at}") for at, line in lines if re.match(r"\s*#\s*[^\W\d]", line)]


def _aligned_right(rows: list[Record], count: int) -> list[Record]:
    """An upper triangle may be typed without the blanks on its left."""
    widths = [_width(row) for row in rows]
    starts = [row.fields[0] for row in rows if row.filled]
    layouts = {
        count: all(text and _is_nil(text) for text in starts),
        count - 1: not NO_ENTRY.intersection(starts),
    }
    for first, fits in layouts.items():
        if fits and widths == list(range(first, first - len(rows), -1)):
            return [
                Record(row.place, [""] * (count - width) + row.fields[:width])
                for row, width in zip(rows, widths, strict=True)
            ]
    return rows


def _is_entry(text: str) -> bool:
    text = text.lower()
    if text in NO_ENTRY or is_number(text) or is_infinite(text):
        return True
    return bool(_AMOUNT.fullmatch(text)) and all(map(units_named, re.findall(r"[^\W\d]+", text)))


def _is_nil(text: str) -> bool:
    return text.lower() in NO_ENTRY or readings(text)[:1] == [0]


def _is_title(rows: list[Record], count: int) -> bool:
    first = rows[0]
    if len(rows) > count and len(first.filled) < max(2, count - 1):
        return len(rows) > count + 1 or len(first.filled) == 1 or not _is_entry(first.filled[-1])
    if len(rows) == count and len(first.filled) == 1 and not _is_entry(first.filled[0]):
        return all(map(_is_entry, rows[1].fields))  # over a triangle that has no labels
    return len(rows) > count + 1 and not all(map(_is_entry, first.fields[1:]))


def _starts_with_labels(rows: list[Record], namings: Namings) -> bool:
    count = len(namings[0])
    if len(rows) != count:
        return len(rows) == count + 1
    if not _is_nil(rows[0].fields[0]) and match_labels(rows[0].filled, namings):
        return len(rows[0].filled) == count and not match_labels(
            [r.fields[0] for r in rows], namings
        )
    fields = rows[0].fields[1 : _width(rows[0])]
    return len(fields) >= count - 2 and bool(fields) and not any(map(_is_entry, fields))


def _has_side(rows: list[Record], top: Record | None, namings: Namings) -> bool:
    count, firsts = len(namings[0]), [row.fields[0] for row in rows]
    if any(_width(row) > count for row in rows[:2]) or (top and _width(top) > count):
        return _width(rows[0]) > count or all(firsts)
    is_ragged = any(_width(row) < count for row in rows[:-1])
    are_ids = is_ragged and not _is_nil(firsts[0]) and len(rows) == count
    return not any(map(_is_entry, firsts)) or bool(are_ids and match_labels(firsts, namings))


def _split_top(top: Record, has_side: bool, namings: Namings) -> tuple[str, list[Cell]]:
    """The corner, and the labels of the columns."""
    count, fields = len(namings[0]), top.fields[: _width(top)]
    known = {label_key(name) for naming in namings for name in naming}
    has_corner = has_side and not (label_key(fields[0]) in known or are_unnamed(namings))
    cut = max(len(fields) - count, has_corner or not fields[0])
    return " ".join(fields[:cut]), [Cell(text, top.place) for text in fields[cut:]]


def _with_the_blank_row(
    body: list[Record], side: list[Cell], heads: list[Cell], namings: Namings
) -> tuple[list[Record], list[Cell], list[Cell]]:
    """A triangle without its diagonal may lack its first row and last column, or the reverse."""
    count, widths = len(body) + 1, [_width(row) for row in body]
    is_lower = widths == list(range(1, count))
    edge = [row.filled[-1 if is_lower else 0] if row.filled else "" for row in body]
    is_upper = [len(row.filled) for row in body] == list(range(count - 1, 0, -1))
    if not (is_lower or is_upper) or all(map(_is_nil, edge)):
        raise _wrong_height(body, count)  # with zeros on its edge, it is a smaller triangle
    if not is_lower and len(set(widths)) == 1 and widths[0] == count - 1:
        body = [Record(row.place, ["", *row.fields]) for row in body]
    blank = Record(body[0].place, [])
    if heads and len(heads) < count and side:
        heads = [*heads, side[-1]] if is_lower else [side[0], *heads]
    if side:
        names = [cell.text for cell in heads] or list(next(filter(any, namings), ()))
        absent = [Cell(n, blank.place) for n in names if label_key(n) not in _keys(side)][:1]
        side = [*absent, *side] if is_lower else [*side, *absent]
    return [blank, *body] if is_lower else [*body, blank], side, heads


def _square(body: list[Record], count: int) -> tuple[np.ndarray, np.ndarray]:
    """Blank cells on the right do not count, and a lower triangle may leave them out."""
    is_lower = all(_width(row) <= at + 1 for at, row in enumerate(body))
    texts = np.full((count, count), "", dtype=object)
    for at, row in enumerate(body):
        width = _width(row)
        needed = 0 if is_lower or not width else count - (at == count - 1)
        if width > count or len(row.fields) < needed:
            found = counted(max(width, min(len(row.fields), count)), "travel time")
            raise row.error(f"this row has {found}, for {count} stops")
        texts[at, :width] = row.fields[:width]
    places = np.array([row.place for row in body], dtype=object)
    return texts, np.broadcast_to(places[:, None], texts.shape)


def _order(edge: Sequence[Cell], namings: Namings) -> list[int]:
    return order_of([cell.text for cell in edge], [cell.place for cell in edge], namings)


def _keys(edge: Sequence[Cell]) -> list[str]:
    return [label_key(cell.text) for cell in edge]


def _width(row: Record) -> int:
    return next((at for at in range(len(row.fields), 0, -1) if row.fields[at - 1]), 0)


def _wrong_height(rows: list[Record], count: int) -> InputError:
    return InputError(f"the matrix has {counted(len(rows), 'row')}, for {count} stops")


def _find_separator(text: str, count: int) -> str:
    """The one that parts the longer of the first and last rows into about a field for each stop."""
    lines = [line for line in text.split("\n") if line.strip(" ,;|\t")[:1] not in "#"] or [""]
    firsts = [
        line
        for line in lines[-count:][:2]
        if re.search(r"[0-9]\W*(\w+\W*)?$", line.rstrip(" ,;|\t")[-30:])
    ]

    def misfit(separator: str, line: str) -> float:
        record = next(read_records(line, separator), None) if separator in line else None
        if record is None:
            return math.inf
        return max(
            0, min(abs(len(fields) - count) for fields in (record.fields, record.filled)) - 1
        )

    return min(_SEPARATORS, key=lambda s: min(misfit(s, line) for line in (lines[-1], *firsts)))
