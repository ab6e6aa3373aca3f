"""Telling a list of legs from a matrix."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from hcp.errors import InputError
from hcp.files.documents import parse_document
from hcp.files.legs.cells import Legs
from hcp.files.legs.grids import comments_on_top, read_grid
from hcp.files.legs.labelled import Namings, label_key
from hcp.files.legs.pairs import end_named, read_pairs
from hcp.files.legs.services import is_reply, read_json_matrix, read_reply
from hcp.files.numbers import Cell, DecimalMark, is_number
from hcp.files.tables.records import SEPARATORS, Record, is_comment, read_records

_HEAD_SEARCHED = 2**17  # characters
_ROWS_SEARCHED = 20


def read_legs(text: str, namings: Namings, decimal: DecimalMark | None) -> Legs:
    """A file of legs, be it a list, a matrix or a routing service's reply."""
    document = parse_document(text)
    if is_reply(document):
        return read_reply(document, len(namings[0]))
    if isinstance(document, dict):
        raise InputError("this JSON is neither OSRM's table nor Valhalla's matrix")
    if document is not None:
        return read_json_matrix(document, "the matrix", len(namings[0]))
    height = sum(bool(line.strip(" \t,;|")) for line in text.split("\n"))
    for separator in SEPARATORS:
        head: list[Record] = []
        with suppress(InputError):  # another separator may make sense of the quotes
            head.extend(islice(_records(text[:_HEAD_SEARCHED], separator), _ROWS_SEARCHED))
        if (start := _start_of_list(head, namings, height)) is not None:
            rows = list(_records(text, separator))
            has_headings = start > 0 and len(rows[start - 1].filled) >= 3
            above = rows[: start - has_headings]
            titles = [*comments_on_top(text), *(Cell(" ".join(r.filled), r.place) for r in above)]
            headings = rows[start - 1] if has_headings else None
            return read_pairs(headings, rows[start:], namings, separator, decimal, titles)
    return read_grid(text, namings, decimal)


def _records(text: str, separator: str) -> Iterator[Record]:
    return filter(lambda record: not is_comment(record), read_records(text, separator))


def _start_of_list(head: list[Record], namings: Namings, height: int) -> int | None:
    """The first row of a list of legs, or None if these rows look like a matrix."""
    count = len(namings[0])
    names = {label_key(name) for naming in namings for name in naming if name}
    for at, record in enumerate(head):
        fields = record.filled
        named = [text for text in fields if label_key(text) in names and not is_number(text)]
        ends = {end_named(text) for text in fields if text not in named}
        if len(fields) >= 3 and ends >= {0, 1} and len(named) < count and at + 1 < len(head):
            below = [row.filled for row in head[at + 1 :]]
            if any(len(texts) >= 3 and any(t[:1].isdigit() for t in texts) for texts in below):
                return at + 1
        if len(fields) < 3 or not any(text[:1].isdigit() for text in fields):
            continue
        # Without such headings, a list shows by its two names a row, or by its length.
        rest = head[at:]
        twos = [
            sum(label_key(t) in names and not is_number(t) for t in r.fields) == 2 for r in rest
        ]
        is_long = len(fields) == 3 and height - at > count + 1 and len(rest[-1].filled) == 3
        if (2 * sum(twos) > len(twos) and len(twos) > 1) or (
            is_long and (count > 3 or len(rest) > count + 1)
        ):
            return at
        if sum(map(is_number, fields)) >= 1 and all(map(is_number, fields[1:])):
            return None
    return None
