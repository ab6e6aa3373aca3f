"""A square matrix as a spreadsheet holds it, perhaps with names along its edges."""

import math
import unicodedata
from collections.abc import Sequence
from itertools import islice

from hcp.errors import InputError
from hcp.files.matrices import Decimals, parse_row, stack
from hcp.files.messages import counted, quoted
from hcp.files.numbers import DecimalMark, is_number
from hcp.files.records import SPACES, Record, is_comment, read_records
from hcp.files.tables import sheet_decimal_mark

_SEPARATORS = (";", "\t", "|", ",", SPACES)  # the comma late: it may be a decimal mark
_ROWS_ABOVE = 100
_FIELDS_SAMPLED = 1000

Namings = Sequence[Sequence[str]]  # the ways to call the items, each in the items' order


def read_matrix(text: str, namings: Namings, decimal: DecimalMark | None) -> Decimals:
    """The matrix in the items' order. Labels may put rows and columns in any other."""
    count = len(namings[0])
    separator = _find_separator(text, count)
    records = (record for record in read_records(text, separator) if not is_comment(record))
    rows = list(islice(records, count + _ROWS_ABOVE))
    while rows and len(rows[0].filled) < max(2, count - 1) and len(rows) > count:
        del rows[0]  # a title
    top = rows.pop(0) if len(rows) == count + 1 else None
    if len(rows) != count:
        raise InputError(f"the matrix has {counted(len(rows), 'row')}, for {count} stops")

    has_side = any(any(row.fields[count:]) for row in rows[:2])
    for row in rows:
        if (found := _width(row, count + has_side) - has_side) != count:
            raise row.error(f"this row has {counted(found, 'travel time')}, for {count} stops")
    row_order = column_order = list(range(count))
    if has_side:
        labels, places = [row.fields[0] for row in rows], [row.place for row in rows]
        row_order = column_order = order_of(labels, places, namings)
    if top:
        column_order = order_of(top.filled[-count:], [top.place] * count, namings)
        row_order = row_order if has_side else column_order
    cells = [Record(row.place, row.fields[has_side : count + has_side]) for row in rows]
    return parse_matrix([cells[at] for at in row_order], column_order, separator, decimal)


def parse_matrix(
    rows: Sequence[Record], columns: Sequence[int], separator: str, decimal: DecimalMark | None
) -> Decimals:
    texts = [[row.fields[column] for column in columns] for row in rows]
    marked = (text for fields in texts for text in fields if not text.isdigit())
    mark = decimal or sheet_decimal_mark(list(islice(marked, _FIELDS_SAMPLED)), separator)
    return stack(
        [
            parse_row(fields, [row.place] * len(fields), mark, diagonal=at)
            for at, (row, fields) in enumerate(zip(rows, texts, strict=True))
        ]
    )


def match_labels(labels: Sequence[str], namings: Namings) -> list[int] | None:
    """Where each item stands among the labels, if they hold every item."""
    keys = [name_key(label) for label in labels]
    positions = {key: at for at, key in enumerate(keys)}
    for naming in namings:
        wanted = [name_key(name) for name in naming]
        if wanted == keys:
            return list(range(len(keys)))
        if len(set(wanted)) == len(wanted) and positions.keys() >= set(wanted):
            return [positions[key] for key in wanted]
    return None


def order_of(labels: Sequence[str], places: Sequence[str], namings: Namings) -> list[int]:
    count = len(namings[0])
    counting = [[str(at + first) for at in range(count)] for first in (0, 1)]
    if (order := match_labels(labels, [*namings, *counting])) is not None:
        return order
    # Unnamed items take any labels but numbers, which may be the edge of a larger matrix.
    if not any(map(any, namings)) and not any(map(is_number, labels)):
        return list(range(count))
    known = {name_key(name) for naming in [*namings, *counting] for name in naming}
    for label, place in zip(labels, places, strict=False):
        if name_key(label) not in known:
            raise InputError(f"{place}: the label {quoted(label)} is not the name of a stop")
    raise InputError(f"{places[0]}: the labels must name each of the {count} stops once")


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _width(row: Record, expected: int) -> int:
    """Blank cells on the right do not count, unless the matrix reaches that far."""
    return len(row.fields) if any(row.fields[expected:]) else min(len(row.fields), expected)


def _find_separator(text: str, count: int) -> str:
    """The one that parts the last line into about as many fields as there are items."""
    lines = (line for line in reversed(text.split("\n")) if line.strip(" ,;|\t")[:1] not in "#")
    last = next(lines, "")

    def misfit(separator: str) -> float:
        record = next(read_records(last, separator), None) if separator in last else None
        return math.inf if record is None else max(0, abs(len(record.filled) - count) - 1)

    return min(_SEPARATORS, key=misfit)
