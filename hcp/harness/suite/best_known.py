"""Tables of best known values: a CSV whose first column names the instance."""

import csv
import io
import math

from hcp.errors import InputError
from hcp.files import read_text
from hcp.storage.location import Location


class BestKnown:
    def __init__(self, path: Location, column: str | None, problem: str) -> None:
        try:
            header, *rows = list(csv.reader(io.StringIO(read_text(path)))) or [[]]
        except csv.Error as error:
            raise InputError(f"{path}: this is not a CSV file: {error}") from None
        self._folder = path.parent
        self._values: dict[str, float | None] = {}
        self.has_named_any = False  # of the instances asked for, even with no value
        index = _value_column(path, [name.strip() for name in header], column, problem)
        for line, row in enumerate(rows, start=2):
            if len(row) > index and row[index].strip().lower() not in ("", "infeasible"):
                self._values[self._key(row[0].strip())] = _number(row[index], f"{path}:{line}")
            elif row:
                self._values.setdefault(self._key(row[0].strip()), None)

    def of_file(self, file: Location) -> float | None:
        return self._find(file.identity)

    def of_name(self, name: str) -> float | None:
        return self._find(self._key(name))

    def _find(self, key: str) -> float | None:
        self.has_named_any |= key in self._values
        return self._values.get(key)

    def _key(self, relative: str) -> str:
        return self._folder.locate(relative).identity


def _value_column(path: Location, header: list[str], column: str | None, problem: str) -> int:
    if len(header) < 2:
        raise InputError(f"{path}: expected a header with a column of files and one of values")
    if column is None:
        # A table for several variants of a problem has a column each: `discrete` for `x-discrete`.
        likely = (problem, problem.rpartition("-")[2], "best_known", "optimum", header[1])
        column = next(name for name in likely if name in header[1:])
    if column not in header[1:]:
        raise InputError(f"{path}: there is no column {column!r}, only {', '.join(header[1:])}")
    return header.index(column, 1)


def _number(text: str, place: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{place}: expected a number, not {text!r}")
    return value
