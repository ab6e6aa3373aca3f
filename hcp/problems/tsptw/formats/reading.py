"""Reading a TSPTW instance, in whichever format its content shows."""

from functools import partial
from pathlib import Path

from hcp.errors import InputError
from hcp.files.legs.cells import Legs
from hcp.files.legs.labelled import Namings
from hcp.files.legs.reading import read_legs
from hcp.files.messages import naming
from hcp.files.numbers import DecimalMark
from hcp.files.solutions import find_row
from hcp.files.tables.table import find_table
from hcp.files.text import decode, read_bytes
from hcp.problems.tsptw.formats.columns import (
    has_column_headings,
    has_column_rows,
    read_columns_format,
)
from hcp.problems.tsptw.formats.distances import Convention, convention_note
from hcp.problems.tsptw.formats.matrix import read_matrix_format
from hcp.problems.tsptw.formats.pace import set_pace
from hcp.problems.tsptw.formats.python.stops import read_python
from hcp.problems.tsptw.formats.stops import MOST_STOPS, Stops, to_instance
from hcp.problems.tsptw.formats.table import VOCABULARY, MatrixSource, read_table_format
from hcp.problems.tsptw.formats.tsplib import is_tsplib, read_tsplib_format
from hcp.problems.tsptw.instance import Instance


def read(
    path: str | Path,
    *,
    return_deadline: bool = True,
    depot: str | None = None,
    matrix: str | None = None,
    distances: Convention | None = None,
    speed: float | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Instance:
    """The keyword arguments are the `--set` settings of docs/formats.md."""
    matrix_source = None
    if matrix:
        beside = Path(path).parent / matrix
        found = matrix if Path(matrix).exists() or not beside.exists() else beside
        matrix_source = partial(_read_matrix_file, found, decimal, encoding)
    with naming(path):
        text, notes = decode(read_bytes(path), encoding)
        stops = _parse(text, matrix_source, distances, decimal)
        if stops.names:
            stops.notes.extend(notes)
        return _finish(stops, return_deadline, depot, distances, speed)


def from_python(
    source: object,
    *,
    return_deadline: bool = True,
    depot: str | None = None,
    matrix: str | None = None,
    distances: Convention | None = None,
    speed: float | None = None,
    decimal: DecimalMark | None = None,
) -> Instance:
    """From a data frame or a mapping of arrays, with the columns of a spreadsheet."""
    matrix_source = partial(_read_matrix_file, matrix, decimal, None) if matrix else None
    stops = read_python(source, matrix_source, distances, decimal)
    return _finish(stops, return_deadline, depot, distances, speed)


def _parse(
    text: str,
    matrix: MatrixSource | None,
    distances: Convention | None,
    decimal: DecimalMark | None,
) -> Stops:
    if not text.strip():
        raise InputError("this file is empty")
    tsplib, columns = is_tsplib(text), has_column_headings(text)
    if not (tsplib or columns) and (table := find_table(text, VOCABULARY, MOST_STOPS)):
        return read_table_format(table, matrix, distances, decimal)
    if matrix:
        raise InputError("--set matrix goes with a table of stops, and this file is not one")
    if tsplib:
        return read_tsplib_format(text, distances, decimal)
    if columns or has_column_rows(text):
        return read_columns_format(text, distances, decimal)
    return read_matrix_format(text, decimal)


def _read_matrix_file(
    path: str | Path, decimal: DecimalMark | None, encoding: str | None, namings: Namings
) -> Legs:
    with naming(f"its matrix {path}"):
        return read_legs(decode(read_bytes(path), encoding).content, namings, decimal)


def _finish(
    stops: Stops,
    return_deadline: bool,
    depot: str | None,
    distances: Convention | None,
    speed: float | None,
) -> Instance:
    if stops.convention:
        stops.notes.insert(0, convention_note(stops.convention))
    elif distances:
        raise InputError("--set distances goes with coordinates, and here the matrix is given")
    _choose_depot(stops, depot)
    if not return_deadline:
        stops.windows[stops.depot] = stops.windows[stops.depot]._replace(close=None)
    set_pace(stops, speed)
    return to_instance(stops)


def _choose_depot(stops: Stops, depot: str | None) -> None:
    if depot is not None:
        with naming("--set depot"):
            stops.depot = find_row(str(depot), stops.names)
            if not 0 <= stops.depot < len(stops.windows):
                raise InputError(f"the rows are 0 to {len(stops.windows) - 1}, not {depot}")
        return
    names = [name.lower() for name in stops.names or ()]
    if "depot" in names[1:] and "depot" not in names[0]:
        stops.notes.append("the first row is taken as the depot; --set depot=NAME changes that")
