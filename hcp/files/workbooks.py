"""A sheet of an .xlsx workbook, as text with a line for each row and tabs between the cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import repeat
from typing import TYPE_CHECKING

from hcp.errors import InputError
from hcp.files.messages import listed, quoted
from hcp.files.tables.values import to_text
from hcp.files.units import units_named

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell

_MOST_CELLS = 5_000_000  # with the empty ones before a sheet's last row and column
_MOST_ROWS = 2**20
_TIGHTEST_PACKING = 100  # real sheets shrink to about a tenth
_SMALL = 2**22  # bytes
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):\1([0-9]{1,7})"')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_LITERAL = re.compile(r'"([^"]*)"')


def read_sheet(
    data: bytes, sheet: str | None, fits: Callable[[str], object], largest: int
) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if the workbook left a choice. `largest` limits the unpacked bytes."""
    try:
        with warnings.catch_warnings(action="ignore"):  # on styles that openpyxl does not know
            book = _Workbook(data, largest)
            if sheet is not None:
                return book.text(book.find(sheet)), ()
            name, text = _first_fitting(book, fits)
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in zipfile, XML or openpyxl
        raise InputError(
            f"this workbook is damaged ({quoted(str(error))}); save the sheet as CSV"
        ) from None
    others = [quoted(other) for other in book.visible if other != name]
    return text, (f"the sheet {quoted(name)} is read, and not {listed(others)}",) * bool(others)


def _first_fitting(book: "_Workbook", fits: Callable[[str], object]) -> tuple[str, str]:
    filled = []
    for name in book.visible:
        if text := book.text(name):
            if fits(text):
                return name, text
            filled.append((name, text))
    if not filled:
        raise InputError("this workbook is empty")
    return filled[0]


class _Workbook:
    def __init__(self, data: bytes, largest: int) -> None:
        from openpyxl import load_workbook

        self._archive, self._largest = zipfile.ZipFile(io.BytesIO(data)), largest
        size = sum(part.file_size for part in self._archive.infolist())
        if size > min(largest, max(_SMALL, _TIGHTEST_PACKING * len(data))):
            raise InputError(
                f"this file unpacks to {size >> 20:,} MB, past the limit of {largest >> 20} MB "
                f"or of {_TIGHTEST_PACKING} times its size; save the sheet as CSV"
            )
        if "xl/workbook.xml" not in self._archive.namelist():
            raise InputError("this zip archive is not an .xlsx workbook; save it as .xlsx or CSV")
        self._open = lambda values: load_workbook(
            io.BytesIO(data), read_only=True, data_only=values, keep_links=False
        )
        self._book = self._open(True)
        self.visible = [s.title for s in self._book.worksheets if s.sheet_state == "visible"]

    def find(self, sheet: str) -> str:
        """By its name, or else by its place among the tabs."""
        names = [each.title for each in self._book.worksheets]
        known = {str(at): name for at, name in enumerate(self.visible, start=1)}
        known |= {name.strip().casefold(): name for name in names}
        if sheet.strip().casefold() not in known:
            found = listed(map(quoted, names))
            raise InputError(f"there is no sheet {quoted(sheet)}; the sheets are {found}")
        return known[sheet.strip().casefold()]

    def text(self, name: str) -> str:
        markup = self._archive.read(self._book[name]._worksheet_path)
        rows = list(self._rows(name, has_formulas=bool(_FORMULA.search(markup))))
        while rows and not rows[-1]:
            rows.pop()
        width = max(map(len, rows), default=0)
        self._check_size(name, len(rows) * width, 0)
        rows = [row + [""] * (width - len(row)) for row in rows]
        _fill_merged(rows, markup)
        self._check_size(name, 0, sum(len(text) for row in rows for text in row))
        margin = next((at for at in range(width) if any(row[at] for row in rows)), 0)
        text = io.StringIO()
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(r[margin:] for r in rows)
        return text.getvalue()

    def _rows(self, name: str, has_formulas: bool) -> Iterator[list[str]]:
        values = self._book[name]
        values.reset_dimensions()  # some programs state them wrongly
        written: Iterator[tuple[ReadOnlyCell, ...]] = repeat(())
        if has_formulas:
            formulas = self._open(False)[name]
            formulas.reset_dimensions()
            written = formulas.iter_rows()
        # Programs that cannot calculate store 0, and ask the spreadsheet to do it on loading.
        unknown = [
            None,
            *[0] * bool(_NEVER_CALCULATED.search(self._archive.read("xl/workbook.xml"))),
        ]
        cells = characters = 0
        for at, (row, as_written) in enumerate(zip(values.iter_rows(), written, strict=False)):
            for cell, source in zip(row, as_written, strict=False):
                if source.data_type == "f" and cell.value in unknown and cell.data_type != "str":
                    raise InputError(
                        f"the formula in {source.coordinate} of the sheet {quoted(name)} has no "
                        "stored value; open the workbook in a spreadsheet program, and save it"
                    )
            cells += len(row) if at < _MOST_ROWS else _MOST_CELLS + 1
            characters += sum(len(cell.value) for cell in row if isinstance(cell.value, str))
            self._check_size(name, cells, characters)
            texts = [_text(cell, self._book.epoch) for cell in row]
            while texts and not texts[-1]:
                texts.pop()
            yield texts

    def _check_size(self, name: str, cells: int, characters: int) -> None:
        if cells > _MOST_CELLS or characters > self._largest:
            raise InputError(
                f"the sheet {quoted(name)} is past the limit of {_MOST_CELLS:,} cells "
                f"or {self._largest >> 20} MB of text"
            )


def _fill_merged(rows: list[list[str]], markup: bytes) -> None:
    """A value that spans several rows holds for each. A heading or a name that does stays one."""
    from openpyxl.utils import column_index_from_string

    reached: dict[int, int] = {}
    spans = {(int(top), int(end), letters) for letters, top, end in _MERGED_DOWN.findall(markup)}
    for top, bottom, letters in sorted(spans):
        at = column_index_from_string(letters.decode()) - 1
        if reached.get(at, 0) < top <= len(rows) and "".join(rows[top - 1][at:][:1])[:1].isdigit():
            reached[at] = bottom
            for row in rows[top:bottom]:
                row[at] = rows[top - 1][at]


def _text(cell: "ReadOnlyCell", epoch: datetime) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime):
        return _moment_text(value, cell.number_format, epoch)
    if isinstance(value, time | timedelta):
        return to_text(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number_text(value, cell.number_format)
    return " ".join(str(value).split())


def _moment_text(moment: datetime, layout: str, epoch: datetime) -> str:
    """25:30 is stored as half past one on the calendar's first day."""
    from openpyxl.utils.datetime import to_excel

    if moment.year < 1905:
        return to_text(timedelta(milliseconds=round(to_excel(moment, epoch) * 86_400_000)))
    is_day = moment.time() == time() and "h" not in layout.lower()
    return str(moment.date() if is_day else moment)


def _number_text(number: float, layout: str) -> str:
    """To a spreadsheet's 15 digits, with the percent sign or the unit that its format shows."""
    text = str(number) if isinstance(number, int) else f"{number:.15g}"
    suffix = ""
    if layout != "General":
        words = "".join(_LITERAL.findall(layout.partition(";")[0])).strip()
        if "%" in _LITERAL.sub("", layout).replace("\\%", ""):
            text, suffix = f"{Decimal(text).scaleb(2):f}", "%"
        elif words == "%" or units_named(words.lower()):
            suffix = f" {words}"
    return text + "0" * bool(_LIKE_THOUSANDS.fullmatch(text)) + suffix
