"""Files of bare numbers, as numbered lines of fields."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from hcp.errors import InputError
from hcp.files.numbers import Cell, DecimalMark, find_decimal_mark, is_number

# Enough fields to show the decimal mark, without a second pass over a large matrix.
_FIELDS_SAMPLED = 1000
_COMMA_BETWEEN_FIELDS = re.compile(r",[ \t,]|[ \t],|,$|^,|\",\"", re.MULTILINE)
_SPACE_BETWEEN_FIELDS = re.compile(r"[0-9][ \t]+[-+0-9]")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"line {self.number}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def cells(self) -> list[Cell]:
        return [Cell(field, self.place) for field in self.text.split()]


def content_lines(text: str) -> Iterator[Line]:
    """The lines that hold something, without their comments."""
    for number, line in enumerate(text.split("\n"), start=1):
        line = line.partition("#")[0].strip()
        if line.strip(',;|" \t'):
            yield Line(number, line)


def number_lines(text: str) -> list[Line]:
    """The lines after any title, their fields parted by white space whatever the file uses."""
    lines = list(content_lines(text))
    first = next((at for at, line in enumerate(lines) if not _is_title(line.text)), len(lines))
    lines = lines[first:]
    separators = ';|",' if _commas_separate(lines) else ';|"'
    to_spaces = str.maketrans(separators, " " * len(separators))
    return [Line(number, text.translate(to_spaces).strip()) for number, text in lines]


def decimal_mark_of(lines: Iterable[Line]) -> DecimalMark | None:
    """Among bare numbers 1.250 is a decimal, unless decimal commas appear; 1,250 needs proof."""
    lines = list(lines)
    if not any("," in line.text for line in lines):
        return "point"
    marked = (field for line in lines for field in line.text.split() if not field.isdigit())
    return find_decimal_mark(islice(marked, _FIELDS_SAMPLED), usual=None)


def _is_title(text: str) -> bool:
    """A title may begin with a number, as in `20 stops`, but then goes on with a word."""
    first, *rest = re.split(r"[\s\",;|]+", text[:200].strip('",;| \t'))[:2]
    return not is_number(first) or any(
        field[:1].isalpha() and field.lower() not in ("inf", "nan") for field in rest
    )


def _commas_separate(lines: list[Line]) -> bool:
    sample = "\n".join(line.text for line in lines[:4])
    if ";" in sample or "|" in sample or "," not in sample:
        return False
    return bool(_COMMA_BETWEEN_FIELDS.search(sample)) or not _SPACE_BETWEEN_FIELDS.search(sample)


def regroup(lines: list[Line], widths: list[int]) -> list[Line] | None:
    """Rows of these widths, from a file that wraps or joins them; None if it does not.

    With as many lines as rows, one short row and one long one are a mistake, not a layout.
    """
    if len(lines) == len(widths) or sum(len(line.text.split()) for line in lines) != sum(widths):
        return None
    fields = ((line.number, field) for line in lines for field in line.text.split())
    rows = (list(islice(fields, max(width, 0))) for width in widths)
    return [Line(row[0][0], " ".join(field for _, field in row)) for row in rows if row]
