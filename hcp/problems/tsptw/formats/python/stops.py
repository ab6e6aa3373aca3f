"""Stops from a data frame or a mapping of arrays."""

from collections.abc import Iterable, Mapping

import numpy as np

from hcp.errors import InputError
from hcp.files.legs.cells import Legs
from hcp.files.legs.labelled import Namings
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark
from hcp.files.ranges import split_range
from hcp.files.tables.frames import frame_columns, joined, to_mapping, to_table
from hcp.files.tables.headings import Vocabulary
from hcp.files.tables.table import Table
from hcp.files.tables.values import Column, is_frame, is_series, labels_of, length_of, to_text
from hcp.problems.tsptw.formats.distances import Convention
from hcp.problems.tsptw.formats.python.legs import python_legs
from hcp.problems.tsptw.formats.stops import MOST_STOPS, Stops
from hcp.problems.tsptw.formats.table import VOCABULARY, MatrixSource, read_table_format

# Arrays with more than one value for each stop.
_WIDE = Vocabulary(
    {
        "travel": "travel traveltime traveltimes times matrix distance distances legs timematrix "
        "distancematrix durationmatrix travelmatrix",
        "cost": "cost costs costmatrix",
        "windows": "windows timewindows",
        "coordinates": "coordinates coords xy points",
    }
)
_PAIRS = {"windows": ("open", "close"), "coordinates": ("x", "y")}


def read_python(
    source: object,
    matrix: MatrixSource | None,
    convention: Convention | None,
    decimal: DecimalMark | None,
) -> Stops:
    values = to_mapping(source, frame_key="stops")
    for key in ("depot", "speed"):
        if key in values and length_of(values[key]) is None and to_text(values[key]) != "0":
            raise InputError(f"{key!r} is a setting; give it as settings={{{key!r}: ...}}")
    wide = _take_wide(values)
    for meaning, halves in _PAIRS.items():
        if meaning in wide:
            values = joined(values, _two_columns(*wide.pop(meaning), halves))
    has_array = any(isinstance(legs, np.ndarray | list | tuple) for _, legs in wide.values())
    table = to_table(values, VOCABULARY, MOST_STOPS, order_matters=has_array or bool(matrix))
    _check_one_depot(source, table)
    if matrix and wide and ("cost" not in wide or "travel" not in wide):
        raise InputError(
            f"the legs are given twice: by {next(iter(wide))!r}, and by the matrix setting"
        )

    def legs_of(namings: Namings) -> Legs:
        """The setting's matrix stands in for the costs."""
        given = [
            python_legs(*wide[key], table.index, namings)
            for key in ("cost", "travel")
            if key in wide
        ]
        cost = matrix(namings) if matrix else given[0]
        if len(given) == 1:
            return cost
        return cost._replace(
            journey=given[1], notes=tuple(dict.fromkeys(cost.notes + given[1].notes))
        )

    return read_table_format(table, legs_of if wide else matrix, convention, decimal)


def _check_one_depot(source: object, table: Table) -> None:
    """Where only labels name the stops, the first is the depot, so they must agree on it."""
    if not isinstance(source, Mapping) or "stops" in source or "id" not in table:
        return
    if table.heading("id").text:
        return
    names = table.labels("id")
    for key, value in source.items():
        is_labelled = (is_frame(value) or is_series(value)) and len(value) == len(names)
        first = labels_of(value.index[:1])[0] if is_labelled else names[0]
        if first != names[0] and first in names and names[0].lower() != "depot":
            raise InputError(
                f"{key!r} starts with {quoted(first)}, but other values with {quoted(names[0])}; "
                "add a list 'name' that starts with the depot"
            )


def _take_wide(values: dict[str, object]) -> dict[str, tuple[str, object]]:
    """Each key and its value, by meaning. A column stays: one named `cost` is not the matrix."""
    wide = {}
    for key, value in list(values.items()):
        heading = _WIDE.look_up(key)
        is_column = isinstance(value, Column) or (is_series(value) and value.index.nlevels != 2)
        if heading and not is_column:
            if heading.key in wide:
                raise InputError(f"{key!r} gives the {heading.key} a second time")
            wide[heading.key] = key, values.pop(key)
    return wide


def _holds_windows(value: object) -> bool:
    """Whether a stop has a list of windows, a window as text or no window, and not two times."""
    if value is None or isinstance(value, str):
        return True
    return isinstance(value, list | tuple | np.ndarray) and any(
        length_of(part) is not None or split_range(Cell(to_text(part), "windows")) for part in value
    )


def _two_columns(key: str, pairs: object, halves: tuple[str, str]) -> dict[str, object]:
    """A frame's own headings count where they are known, and so does a unit in the key."""
    heading = _WIDE.look_up(key)
    remark = f" ({heading.unit})" if heading and heading.unit else ""
    labels = None
    if is_frame(pairs):
        columns = frame_columns(pairs)
        meanings = [VOCABULARY.look_up(name) for name in columns]
        if any(meanings):
            return {name + remark: column for name, column in columns.items()}
        labels, pairs = (
            labels_of(pairs.index),
            list(zip(*(c.texts for c in columns.values()), strict=True)),
        )
    elif isinstance(pairs, Mapping):
        labels, pairs = labels_of(pairs), list(pairs.values())
    listed = list(pairs) if isinstance(pairs, Iterable) else [()]
    if halves[0] == "open" and any(map(_holds_windows, listed)):
        return {f"window{remark}": Column(list(map(to_text, listed)), labels)}
    try:
        rows = [[] if isinstance(pair, str | Mapping) else list(pair) for pair in listed]
    except TypeError:
        rows = [[]]
    if any(len(row) != 2 for row in rows):
        raise InputError(f"{key!r} must hold a pair for each stop")
    return {
        half + remark: Column([to_text(row[at]) for row in rows], labels)
        for at, half in enumerate(halves)
    }
