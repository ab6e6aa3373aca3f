"""Legs from Python: an array, a labelled frame, a mapping, or a list of pairs."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from hcp.errors import InputError
from hcp.files.legs.cells import (
    Legs,
    has_blank_triangle,
    if_any,
    layout_notes,
    mirrored,
    one_unit,
    parse_legs,
)
from hcp.files.legs.labelled import Namings, match_labels, order_of, other_edge, with_row_labels
from hcp.files.legs.pairs import end_named, read_pairs
from hcp.files.legs.services import is_reply, read_reply
from hcp.files.matrices import from_array
from hcp.files.messages import naming
from hcp.files.numbers import Cell
from hcp.files.tables.values import is_frame, is_series, labels_of, to_text
from hcp.problems.tsptw.formats.python.pairs import as_pairs

if TYPE_CHECKING:
    import pandas as pd


def python_legs(key: str, source: object, index: Sequence[str], namings: Namings) -> Legs:
    """`index` holds the labels that pandas has for the stops, if any."""
    count, titles = len(namings[0]), [Cell(key, key)]
    if is_reply(source):
        with naming(key):
            return read_reply(source, count)
    if pairs := as_pairs(source, count):
        with naming(key):
            is_unnamed = not any(map(any, namings))
            return read_pairs(*pairs, [index] if is_unnamed and index else namings, titles=titles)
    if is_frame(source):
        source = _aligned(key, source, index, namings)
    cells = _to_array(key, source, count)
    if len(cells) != count:
        raise InputError(f"{key!r} has {len(cells)} rows, but there are {count} stops")
    if cells.dtype.kind not in "iuf":
        texts = np.array([[to_text(cell) for cell in row] for row in cells], dtype=object)
        places = np.array(
            [[f"{key}[{a}, {b}]" for b in range(count)] for a in range(count)], object
        )
        unit = None if cells.dtype.kind == "m" else one_unit([], titles[0])
        return parse_legs(texts, places, ",", "point", unit)
    numbers = np.ma.getdata(cells)
    given = ~np.ma.getmaskarray(cells) & ~np.isnan(numbers)
    between_stops = ~np.eye(count, dtype=bool)
    if not (given & between_stops).any():
        raise InputError(f"the travel times in {key!r} are missing")
    if is_mirrored := has_blank_triangle(given):
        numbers, given = numbers[mirrored(given)], given | given.T
    closed = (np.isposinf(numbers) | ~given) & between_stops
    values = from_array(np.where(closed, 0, numbers), key)
    legs = Legs(values, one_unit([], titles[0]), closed=if_any(closed))
    return legs._replace(notes=layout_notes(legs, is_mirrored))


def _to_array(key: str, source: object, count: int) -> np.ndarray:
    """Numbers as NumPy holds them where that loses nothing, else as objects."""
    wrong = InputError(f"{key} must be a square array of numbers")
    if isinstance(source, list | tuple):
        if not all(
            hasattr(row, "__len__") and not isinstance(row, str | Mapping) for row in source
        ):
            raise wrong
        if any(map(is_series, source)):
            raise InputError(f"{key} must be one frame, not a list of series")
        source = _squared([list(row) for row in source], count)
        kinds = {type(cell) for row in source for cell in row}
        if {len(row) for row in source} != {len(source)}:
            raise wrong
        array = np.array(source) if kinds <= {int, float, np.int64, np.float64} else np.array([])
        if array.dtype.kind not in "if" or not array.size or (np.abs(array) > 2**53).any():
            array = np.empty((len(source), len(source)), object)
            for row, cells in enumerate(source):
                for column, cell in enumerate(cells):
                    array[row, column] = cell
    elif is_frame(source):
        is_uniform = len(set(source.dtypes)) == 1
        array = source.to_numpy() if is_uniform else source.astype(object).to_numpy()
    else:
        array = source if isinstance(source, np.ma.MaskedArray) else np.asarray(source)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.dtype.kind in "bcM":
        raise InputError(f"{wrong}, not {array.shape} of {array.dtype}")
    return array


def _squared(rows: list[list[object]], count: int) -> list[list[object]]:
    """Lists that grow or shrink by one are a triangle."""
    widths = [len(row) for row in rows]
    if count > 2 and len(rows) == count:
        if widths in (list(range(count)), list(range(1, count + 1))):
            return [row + [None] * (count - len(row)) for row in rows]
        if widths[::-1] in (list(range(count)), list(range(1, count + 1))):
            return [[None] * (count - len(row)) + row for row in rows]
    return rows


def _aligned(
    key: str, frame: "pd.DataFrame", index: Sequence[str], namings: Namings
) -> "pd.DataFrame":
    """In the stops' order. Labels on one edge alone stand for both."""
    if (end_named(str(frame.index.name)), end_named(str(frame.columns.name))) == (1, 0):
        frame = frame.T
    count = len(namings[0])
    if frame.shape[1] == frame.shape[0] + 1:  # the labels are still a column
        frame = frame.set_index(frame.columns[0])
    if frame.shape[0] != frame.shape[1] or len(frame) < count:
        return frame
    choices = [*namings, index] if index else namings
    are_numbered = set(labels_of(frame.index)) == set(labels_of(frame.columns))
    is_bare = [_is_default(edge) for edge in frame.axes]
    is_bare = [all(is_bare)] * 2 if are_numbered else is_bare
    edges = [
        _edge_labels(e, choices) for e, bare in zip(frame.axes, is_bare, strict=True) if not bare
    ]
    if not edges:
        order = match_labels(labels_of(frame.index), choices) if len(frame) == count else None
        if order and order != sorted(order):
            raise InputError(
                f"{key!r} has the default labels 0 to {count - 1}, which the stops have in another "
                f"order; give {key}.to_numpy() to go by position, "
                f"or {key}.rename_axis('id') to go by label"
            )
        return frame
    if not any(map(any, namings)):
        choices = [index] if index and match_labels(edges[0], [index]) else namings
        choices = with_row_labels(choices, edges[0], edges[-1])
    rows, columns = (order_of(edge, [key] * len(edge), choices) for edge in (edges[0], edges[-1]))
    if is_bare[0]:
        rows = other_edge(columns, lambda row, column: _is_nil(frame.iloc[row, column]))
    if is_bare[1]:
        columns = other_edge(rows, lambda column, row: _is_nil(frame.iloc[row, column]))
    return frame.iloc[rows, columns]


def _is_nil(cell: object) -> bool:
    return to_text(cell) in ("", "0", "0.0", "nan")


def _is_default(edge: "pd.Index") -> bool:
    return (
        type(edge).__name__ == "RangeIndex"
        and edge.name is None
        and list(edge) == list(range(len(edge)))
    )


def _edge_labels(edge: "pd.Index", namings: Namings) -> list[str]:
    """Of an index with several levels, the level that names the stops."""
    levels = [labels_of(edge.get_level_values(level)) for level in reversed(range(edge.nlevels))]
    fitting = (labels for labels in [labels_of(edge), *levels] if match_labels(labels, namings))
    return next(fitting, levels[0])
