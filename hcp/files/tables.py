"""Tables with headings, as spreadsheets save them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, product

from hcp.errors import InputError
from hcp.files.headings import Vocabulary
from hcp.files.messages import listed, printable, quoted
from hcp.files.numbers import Cell, DecimalMark, find_decimal_mark, is_number, readings
from hcp.files.records import SEPARATORS, Record, is_comment, read_records

_HEAD_SEARCHED = 2**17  # characters
_ROWS_ABOVE = 100
_SPARE_ROWS = 10  # for totals and the like, beyond the limit on items
_TOTALS = ("total", "total:", "totals", "sum", "grand total")
_LABELS = ("name", "id")  # a sheet may have several of these; the first of each counts


@dataclass
class Table:
    headings: Record
    rows: list[Record]
    vocabulary: Vocabulary
    above: list[Record] = field(default_factory=list)  # titles, and figures set apart
    separator: str = ","
    columns: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self.columns = {}
        texts = self.headings.fields
        for index, text in enumerate(texts):
            if heading := self.vocabulary.look_up(text):
                first = self.columns.setdefault(heading.key, index)
                if first != index and heading.key not in _LABELS:
                    both = f"{quoted(texts[first])} and {quoted(text)}"
                    raise self.headings.error(f"the columns {both} mean the same")
        if texts and 0 not in self.columns.values() and (not texts[0] or self._starts_with_words()):
            self.columns.setdefault("id", 0)  # a frame's index, or names under any heading

    def _starts_with_words(self) -> bool:
        return any(map(str.isalpha, "".join(row.fields[0][:1] for row in self.rows)))

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def require(self, key: str, hint: str) -> None:
        if key not in self:
            found = listed(map(quoted, self.headings.filled))
            raise self.headings.error(f"there is no column {hint}; found {found}")

    def cells(self, key: str) -> list[Cell]:
        """An absent column reads as blank cells."""
        if key not in self:
            return [Cell("", row.place) for row in self.rows]
        return [row.cell(self.columns[key]) for row in self.rows]

    def unit(self, key: str) -> str:
        heading = key in self and self.vocabulary.look_up(self.headings.fields[self.columns[key]])
        return heading.unit if heading else ""

    def labels(self, key: str) -> tuple[str, ...]:
        return tuple(" ".join(printable(cell.text).split()) for cell in self.cells(key))

    def names(self) -> tuple[str, ...] | None:
        """Each row's name, else its id. Ids that only count the rows add nothing."""
        counting = tuple(map(str, range(len(self.rows))))
        pairs = zip(self.labels("name"), self.labels("id"), counting, strict=True)
        names = tuple(name or id or row for name, id, row in pairs)
        return None if names == counting else names

    def check_rows(self, more_columns: Iterable[int] = ()) -> None:
        """A row cut short, or shifted by a stray separator, must not pass for blank cells."""
        width = max(index for index, text in enumerate(self.headings.fields) if text) + 1
        needed = max([0, *self.columns.values(), *more_columns]) + 1
        for row in self.rows:
            if len(row.fields) < needed:
                raise row.error(f"this row has {len(row.fields)} of the {width} columns")
            if any(row.fields[width:]):
                raise row.error(
                    f"this row has more than the {width} columns; "
                    f"a value that holds {self.separator!r} needs double quotes around it"
                )

    def drop_totals(self) -> list[str]:
        """Remove a last row of sums, with a note. Total is also the name of a firm."""
        if len(self.rows) < 2 or "".join(self.rows[-1].filled[:1]).lower() not in _TOTALS:
            return []
        *rows, last = self.rows
        sums = [
            _is_sum(text, [row.fields[at] for row in rows if at < len(row.fields)])
            for at, text in enumerate(last.fields)
            if is_number(text)
        ]
        if 2 * sum(sums) < len(sums):
            return []
        self.rows = rows
        return [f"{last.place} is taken for a row of totals, and left out"]

    def decimal_mark(self, keys: Iterable[str], more: Iterable[Cell] = ()) -> DecimalMark | None:
        cells = [*(cell for key in keys for cell in self.cells(key)), *more]
        return sheet_decimal_mark([cell.text.rstrip("% ") for cell in cells], self.separator)

    def unused_note(self, optional: Iterable[str], used: Iterable[int] = ()) -> list[str]:
        """A misspelt heading must not make an `optional` column count as absent."""
        known = {*self.columns.values(), *used}
        unused = [text for at, text in enumerate(self.headings.fields) if text and at not in known]
        for key, text in product(optional, unused):
            if key not in self and self.vocabulary.resembles(text, key):
                raise self.headings.error(
                    f"is the column {quoted(text)} meant as {key}? "
                    f"Name it {key}, or something less alike"
                )
        return [f"columns not used: {listed(map(quoted, unused))}"] if unused else []


def _is_sum(total: str, parts: list[str]) -> bool:
    """To 1%, since a sheet may show rounded figures, and under either decimal mark."""
    numbers = [found for part in parts if (found := readings(part))]
    return any(
        abs(sum(found[mark] for found in numbers) - stated) <= abs(stated) / 100
        for mark in (0, -1)
        for stated in readings(total)
    )


def sheet_decimal_mark(texts: list[str], separator: str) -> DecimalMark | None:
    """Semicolons part the columns where the comma is decimal, and there 1.250 is in doubt."""
    usual: DecimalMark | None
    if any("," in text for text in texts):
        usual = "comma" if separator == ";" else None
    else:
        usual = None if separator == ";" else "point"
    return find_decimal_mark(texts, usual)


def find_table(text: str, vocabulary: Vocabulary, most_rows: int) -> Table | None:
    """The table under the row with the most known headings, if some row has two."""
    candidates = [
        (known, separator, position)
        for separator in SEPARATORS
        for known, position in _heading_rows(text[:_HEAD_SEARCHED], separator, vocabulary)
    ]
    if not candidates:
        return None
    _, separator, position = max(candidates, key=lambda candidate: candidate[0])
    records = read_records(text, separator)
    *above, headings = islice(records, position + 1)
    rows = list(islice((row for row in records if not is_comment(row)), most_rows + _SPARE_ROWS))
    if len(rows) == most_rows + _SPARE_ROWS:
        raise rows[most_rows].error(f"the table has more rows than the limit of {most_rows:,}")
    return Table(headings, rows, vocabulary, above, separator)


def _heading_rows(head: str, separator: str, vocabulary: Vocabulary) -> Iterator[tuple[int, int]]:
    """Headings come before the numbers. Above a lone number they are a plain file's comment."""
    records: list[Record] = []
    with suppress(InputError):  # another separator may make sense of the quotes
        records.extend(islice(read_records(head, separator), _ROWS_ABOVE))
    numeric_rows = 0
    for position, record in enumerate(records):
        words = " ".join(record.fields).replace(";", " ").split()
        numeric_rows += all(map(is_number, words[:3]))
        if numeric_rows == 2:
            return
        known = {heading.key for text in record.fields if (heading := vocabulary.look_up(text))}
        below = next((row.filled for row in records[position + 1 :] if not is_comment(row)), [])
        if len(known) >= 2 and not (len(below) == 1 and is_number(below[0].partition("#")[0])):
            yield len(known), position
