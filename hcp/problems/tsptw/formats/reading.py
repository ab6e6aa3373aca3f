"""Reading a TSPTW instance, in whichever format its content shows."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from hcp.errors import InputError
from hcp.files.documents import parse_document
from hcp.files.legs.cells import Legs
from hcp.files.legs.labelled import Namings, match_labels
from hcp.files.legs.reading import read_legs
from hcp.files.legs.services import is_reply
from hcp.files.messages import counted, naming
from hcp.files.numbers import DecimalMark
from hcp.files.solutions import find_row
from hcp.files.tables.table import Table, find_table
from hcp.files.text import decode, read_bytes
from hcp.files.tsplib.sections import is_tsplib
from hcp.problems.tsptw.formats.columns import (
    has_column_headings,
    has_column_rows,
    read_columns_format,
)
from hcp.problems.tsptw.formats.distances import Convention, convention_note
from hcp.problems.tsptw.formats.matrix import read_matrix_format
from hcp.problems.tsptw.formats.pace import set_pace
from hcp.problems.tsptw.formats.python.stops import read_python
from hcp.problems.tsptw.formats.replies import read_reply_format
from hcp.problems.tsptw.formats.stops import MOST_STOPS, Stops, to_instance
from hcp.problems.tsptw.formats.table import VOCABULARY, MatrixSource, read_table_format
from hcp.problems.tsptw.formats.tsplib import read_tsplib_format
from hcp.problems.tsptw.formats.vroom import is_vroom, read_vroom
from hcp.problems.tsptw.instance import Instance, Objective
from hcp.storage.location import Location

_NOT_A_TABLE = "--set matrix goes with a table of stops, and this file is not one"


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
    sheet: str | None = None,
    matrix_sheet: str | None = None,
    objective: Objective | None = None,
    end: str | None = None,
) -> Instance:
    """The keyword arguments are the `--set` settings of docs/reference/formats.md."""
    matrix_source = None
    if matrix:
        beside = Path(path).parent / matrix
        found = matrix if Location(matrix).exists() or not beside.exists() else beside
        matrix_source = partial(_read_matrix_file, found, decimal, encoding, matrix_sheet)
    elif matrix_sheet:
        matrix_source = partial(_read_matrix_file, path, decimal, encoding, matrix_sheet)
    with naming(path):
        text, notes, sheet_notes = decode(read_bytes(path), encoding, sheet, _find_stops)
        stops = _parse(text, matrix_source, distances, decimal)
        stops.notes.extend([*(notes if stops.names else ()), *sheet_notes])
        return _finish(stops, return_deadline, depot, distances, speed, objective, end)


def from_python(
    source: object,
    *,
    return_deadline: bool = True,
    depot: str | None = None,
    matrix: str | None = None,
    distances: Convention | None = None,
    speed: float | None = None,
    decimal: DecimalMark | None = None,
    matrix_sheet: str | None = None,
    objective: Objective | None = None,
    end: str | None = None,
) -> Instance:
    """From a data frame or a mapping of arrays, with the columns of a spreadsheet."""
    if matrix_sheet and not matrix:
        raise InputError("the setting matrix_sheet needs a workbook, given by the setting matrix")
    legs = partial(_read_matrix_file, matrix, decimal, None, matrix_sheet) if matrix else None
    if is_vroom(source) or _is_whole_reply(source):
        stops = _parse_document(source, legs, distances)
    else:
        stops = read_python(source, legs, distances, decimal)
    return _finish(stops, return_deadline, depot, distances, speed, objective, end)


def _parse(
    text: str,
    matrix: MatrixSource | None,
    distances: Convention | None,
    decimal: DecimalMark | None,
) -> Stops:
    if not text.strip():
        raise InputError("this file is empty")
    if isinstance(document := parse_document(text), Mapping):
        return _parse_document(document, matrix, distances)
    tsplib, columns = is_tsplib(text), has_column_headings(text)
    if not (tsplib or columns) and (table := _find_stops(text) or _find_names(text, bool(matrix))):
        return read_table_format(table, matrix, distances, decimal)
    if matrix:
        raise InputError(_NOT_A_TABLE)
    if tsplib:
        return read_tsplib_format(text, distances, decimal)
    if columns or has_column_rows(text):
        return read_columns_format(text, distances, decimal)
    return read_matrix_format(text, decimal)


def _parse_document(
    document: object, matrix: MatrixSource | None, distances: Convention | None
) -> Stops:
    if is_vroom(document):
        return read_vroom(document, matrix, distances)
    if not is_reply(document):
        raise InputError("this JSON is neither a VROOM problem nor a reply of OSRM or Valhalla")
    if matrix:
        raise InputError(_NOT_A_TABLE)
    return read_reply_format(document)


def _is_whole_reply(source: object) -> bool:
    """A mapping of columns may have the keys `code` and `distances` too."""
    if not is_reply(source):
        return False
    code = source.get("code")
    return "sources_to_targets" in source or (isinstance(code, str) and code == "Ok")


def _find_stops(text: str) -> Table | None:
    return find_table(text, VOCABULARY, MOST_STOPS)


def _find_names(text: str, has_matrix: bool) -> Table | None:
    """One known heading makes a table only if the legs are given, beside it or in a file."""
    try:
        table = find_table(text, VOCABULARY, MOST_STOPS, least_known=1)
    except InputError:  # a plain file's title may look like a heading
        return None
    if not table or not table.rows or has_matrix:
        return table
    names = [table.texts(at) for at in table.columns.values()]
    return table if len(table.rows) > 1 and match_labels(table.headings.fields, names) else None


def _read_matrix_file(
    path: str | Path,
    decimal: DecimalMark | None,
    encoding: str | None,
    sheet: str | None,
    namings: Namings,
) -> Legs:
    with naming(f"its matrix {path}"):
        text = decode(read_bytes(path), encoding, sheet)
        legs = read_legs(text.content, namings, decimal)
    return legs._replace(notes=(*legs.notes, *(f"for the matrix, {n}" for n in text.sheet_notes)))


def _finish(
    stops: Stops,
    return_deadline: bool,
    depot: str | None,
    distances: Convention | None,
    speed: float | None,
    objective: Objective | None,
    end: str | None,
) -> Instance:
    if stops.convention:
        stops.notes.insert(0, convention_note(stops.convention))
    elif distances:
        raise InputError(
            "--set distances goes with coordinates, and here the file sets the distances"
        )
    if isinstance(stops.end, int) and (end, depot) != (None, None):
        raise InputError("this file names its own start and end; change them there, not by --set")
    _choose_depot(stops, depot)
    stops.choose_route(objective, end)
    _note_closed_legs(stops)
    if not return_deadline:
        stops.windows[stops.depot] = stops.windows[stops.depot]._replace(close=None)
    set_pace(stops, speed)
    return to_instance(stops)


def _note_closed_legs(stops: Stops) -> None:
    """An empty cell may be an oversight."""
    if stops.closed is not None and len(legs := np.argwhere(stops.closed)):
        origin, target = (stops.names[at] if stops.names else f"stop {at}" for at in legs[0])
        stops.notes.append(
            f"{counted(len(legs), 'leg')} cannot be taken; the first is from {origin} to {target}"
        )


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
