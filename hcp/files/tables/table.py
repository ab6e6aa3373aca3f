"""Tables with headings, as spreadsheets save them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, product

from hcp.errors import InputError
from hcp.files.messages import listed, printable, quoted
from hcp.files.numbers import Cell, DecimalMark, find_decimal_mark, is_number, readings
from hcp.files.tables.headings import Heading, Vocabulary, split_heading
from hcp.files.tables.records import SEPARATORS, Record, is_comment, read_records
from hcp.files.units import Kind, Unit, unit_named, units_named, without_unit

_HEAD_SEARCHED = 2**17  # characters
_ROWS_ABOVE = 100
_SPARE_ROWS = 10  # for totals and the like, beyond the limit on items
_TOTALS = ("total", "total:", "totals", "sum", "grand total")
LABELS = ("name", "id")  # a sheet may have several of these; the first of each counts


@dataclass
class Table:
    headings: Record
    rows: list[Record]
    vocabulary: Vocabulary
    above: list[Record] = field(default_factory=list)  # titles, and figures set apart
    separator: str = ","
    index: Sequence[str] = ()  # the labels that pandas has for the rows
    columns: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self.columns = {}
        texts = self.headings.fields
        for index, text in enumerate(texts):
            if (heading := self.vocabulary.look_up(text)) and self._fits(heading, index):
                first = self.columns.setdefault(heading.key, index)
                if heading.key not in LABELS and not self._are_copies(first, index):
                    both = f"{quoted(texts[first])} and {quoted(text)}"
                    raise self.headings.error(f"the columns {both} mean the same")
        if texts and 0 not in self.columns.values() and (not texts[0] or self._starts_with_words()):
            self.columns.setdefault("id", 0)  # a frame's index, or names under any heading

    def _fits(self, heading: Heading, index: int) -> bool:
        """`stop (min)` holds no names, and `open days` may hold no amounts."""
        if heading.key in LABELS:
            return not (units_named(heading.unit) and all(map(is_number, self.texts(index))))
        if heading.unit != "days":
            return True
        return any(text[:1].isdigit() for text in self.texts(index))

    def _are_copies(self, first: int, second: int) -> bool:
        one, other = (self.vocabulary.look_up(self.headings.fields[at]) for at in (first, second))
        return one == other and self.texts(first) == self.texts(second)

    def texts(self, index: int) -> list[str]:
        return ["".join(row.fields[index : index + 1]) for row in self.rows]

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

    def heading(self, key: str) -> Cell:
        return self.headings.cell(self.columns[key])

    def unit(self, key: str) -> str:
        heading = key in self and self.vocabulary.look_up(self.heading(key).text)
        return heading.unit if heading else ""

    def unit_in_titles(self, subject: str, kind: Kind) -> Unit | None:
        """From a title such as `All times in hours`, where `subject` is a pattern for `times`."""
        for row in self.above:
            text = " ".join(row.filled)[:500].lower()
            for word in re.findall(rf"(?:{subject})(?: are)? (?:in |\()(\w+)", text):
                if unit := unit_named(word, kind):
                    return unit
        return None

    def labels(self, key: str) -> tuple[str, ...]:
        return tuple(" ".join(printable(cell.text).split()) for cell in self.cells(key))

    def namings(self) -> list[tuple[str, ...]]:
        """The ways to call the rows: by name, by id, and by any further column of either."""
        further = [
            tuple(self.texts(at))
            for at, text in self.unused()
            if not text or ((heading := self.vocabulary.look_up(text)) and heading.key in LABELS)
        ]
        return [self.labels("name"), self.labels("id"), *filter(any, further)]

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
        return sheet_decimal_mark([without_unit(cell.text) for cell in cells], self.separator)

    def unused(self, used: Iterable[int] = ()) -> list[tuple[int, str]]:
        known = {*self.columns.values(), *used}
        return [(at, text) for at, text in enumerate(self.headings.fields) if at not in known]

    def used_note(self, units: Mapping[str, str]) -> str:
        """Each column in use, with its meaning where the heading differs, and its unit."""
        parts = []
        for key, at in sorted(self.columns.items(), key=lambda column: column[1]):
            text, meaning = " ".join(self.headings.fields[at].split()), key
            if key in LABELS:
                meaning = "id" if key == "id" and "name" in self else "name"
            plain = split_heading(text)[0][:1] == [meaning]
            part = meaning if plain else f"{quoted(text) if text else 'unheaded'} as {meaning}"
            parts.append(f"{part} ({units[key]})" if units.get(key) else part)
        return f"columns used: {', '.join(parts)}"

    def unused_note(self, optional: Iterable[str], used: Iterable[int] = ()) -> list[str]:
        """A misspelt heading must not make an `optional` column count as absent."""
        unused = [
            text or f"column {at + 1}"
            for at, text in self.unused(used)
            if text or any(self.texts(at))
        ]
        refuse_unit_columns(self.headings, {at: self.texts(at) for at, _ in self.unused(used)})
        for key, text in product(optional, unused):
            if key not in self and self.vocabulary.resembles(text, key):
                raise self.headings.error(
                    f"is the column {quoted(text)} meant as {key}? "
                    f"Name it {key}, or something less alike"
                )
        return [f"columns not used: {listed(map(quoted, unused))}"] if unused else []


def refuse_unit_columns(headings: Record, columns: Mapping[int, list[str]]) -> None:
    """The figures beside a column of units would otherwise be read without them."""
    for at, texts in columns.items():
        is_headed = {"unit", "units", "uom"} & set(split_heading(headings.fields[at])[0])
        if is_headed and any(texts) and all(units_named(t.lower()) for t in set(texts) if t):
            raise headings.error(
                f"the column {quoted(headings.fields[at])} holds units; put each in its "
                "figure's heading or cell, as in `service (min)` or `10 min`"
            )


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


def find_table(
    text: str, vocabulary: Vocabulary, most_rows: int, least_known: int = 2
) -> Table | None:
    """The table under the row with the most known headings, if some row has enough."""
    candidates = [
        (known, separator, position)
        for separator in SEPARATORS
        for known, position in _heading_rows(text[:_HEAD_SEARCHED], separator, vocabulary)
        if known >= least_known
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
        if known and not (len(below) == 1 and is_number(below[0].partition("#")[0])):
            yield len(known), position
