"""Stops from a data frame or a mapping of arrays."""

from functools import partial
from typing import Any

import numpy as np

from hcp.errors import InputError
from hcp.files.frames import is_frame, to_mapping, to_table
from hcp.files.headings import Vocabulary
from hcp.files.labelled import Namings, order_of
from hcp.files.matrices import Decimals, from_array
from hcp.files.numbers import DecimalMark
from hcp.problems.tsptw.distances import Convention
from hcp.problems.tsptw.stops import MOST_STOPS, Stops
from hcp.problems.tsptw.table_format import (
    VOCABULARY,
    MatrixSource,
    namings_of,
    read_table_format,
)

# Arrays with more than one value for each stop.
_WIDE = Vocabulary(
    {
        "travel": "travel traveltime traveltimes times matrix distance distances",
        "cost": "cost costs",
        "windows": "windows timewindows",
        "coordinates": "coordinates coords xy points",
    }
)
_PAIRS = {"windows": ("open", "close"), "coordinates": ("x", "y")}


def read_python(
    source: Any,
    matrix: MatrixSource | None,
    convention: Convention | None,
    decimal: DecimalMark | None,
) -> Stops:
    values = to_mapping(source, frame_key="stops")
    wide = _take_wide(values)
    for key, halves in _PAIRS.items():
        if key in wide:
            values.update(zip(halves, _two_columns(key, wide[key]), strict=True))
    table = to_table(values, VOCABULARY, MOST_STOPS)
    if key := next((key for key in ("cost", "travel") if key in wide), ""):
        matrix = matrix or partial(_matrix, key, wide[key])
    stops = read_table_format(table, matrix, convention, decimal)
    if "cost" in wide and "travel" in wide:
        stops.journey = _matrix("travel", wide["travel"], namings_of(table))
    return stops


def _take_wide(values: dict[str, Any]) -> dict[str, Any]:
    """A pandas column stays: one named `cost` is something else than the matrix."""
    wide = {}
    for key in list(values):
        heading = _WIDE.look_up(key)
        if heading and (is_frame(values[key]) or not hasattr(values[key], "isna")):
            if heading.key in wide:
                raise InputError(f"{key!r} gives the {heading.key} a second time")
            wide[heading.key] = values.pop(key)
    return wide


def _two_columns(key: str, pairs: Any) -> np.ndarray:
    array = pairs if isinstance(pairs, np.ndarray) else np.array(pairs, dtype=object)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{key!r} must hold a pair for each stop, not the shape {array.shape}")
    return np.asarray(array).T


def _matrix(key: str, source: Any, namings: Namings) -> Decimals:
    count = len(namings[0])
    if is_frame(source) and source.shape == (count, count):
        # Labels on one edge alone stand for both.
        edges = [edge for edge in source.axes if list(edge) != list(range(count))]
        if edges:
            rows, columns = (
                order_of([str(label) for label in edge], [key] * count, namings)
                for edge in (edges[0], edges[-1])
            )
            source = source.iloc[rows, columns]
    matrix = from_array(source, key)
    if len(matrix.whole) != count:
        raise InputError(f"{key!r} has {len(matrix.whole)} rows, but there are {count} stops")
    return matrix
