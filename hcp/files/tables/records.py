"""Delimited text, as rows of fields that remember their line."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from hcp.errors import InputError
from hcp.files.clock import is_clock
from hcp.files.numbers import Cell, is_number
from hcp.files.units import without_unit

SPACES = " "
SEPARATORS = (",", ";", "\t", "|", SPACES)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_RULE = re.compile(r"[-=:+_─` ]*")


class Record(NamedTuple):
    place: str
    fields: list[str]

    @property
    def filled(self) -> list[str]:
        return [field for field in self.fields if field]

    def cell(self, index: int) -> Cell:
        return Cell(self.fields[index], self.place)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def read_records(text: str, separator: str) -> Iterator[Record]:
    """The rows that hold something, their fields trimmed. A ruled line holds nothing."""
    rows = _spaced_rows(text) if separator == SPACES else _delimited_rows(text, separator)
    for line, fields in rows:
        if not all(map(_RULE.fullmatch, fields)):
            yield Record(f"line {line}", fields)


def is_comment(record: Record) -> bool:
    """A name may start with # too, but then numbers or times follow it."""
    values = (part for field in record.fields[1:] for part in (field, *re.split("[-–]", field)))
    return record.fields[0].startswith("#") and not any(
        is_number(without_unit(value)) or is_clock(value) for value in values
    )


def _spaced_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(io.StringIO(text), start=1):
        if not line.lstrip().startswith("#"):
            has_quotes = '"' in line
            yield number, [a or b for a, b in _WORD.findall(line)] if has_quotes else line.split()


def _delimited_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            yield line, [field.strip() for field in fields]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a field is too long; is a quote left open?") from None
