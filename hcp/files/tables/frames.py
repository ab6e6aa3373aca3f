"""Data frames and mappings of arrays, as the same tables that files give."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from hcp.errors import InputError
from hcp.files.messages import quoted
from hcp.files.tables.alignment import align
from hcp.files.tables.headings import Vocabulary
from hcp.files.tables.records import Record
from hcp.files.tables.table import LABELS, Table
from hcp.files.tables.values import (
    Column,
    is_frame,
    is_series,
    labels_of,
    length_of,
    to_text,
    to_texts,
)

if TYPE_CHECKING:
    import pandas as pd


def to_mapping(source: object, frame_key: str) -> dict[str, object]:
    """A frame's columns and `attrs`. A mapping may hold a frame under `frame_key`."""
    if is_frame(source):
        attrs = {str(key): value for key, value in source.attrs.items()}
        return joined(frame_columns(source, in_frame=True), attrs)
    if not isinstance(source, Mapping):
        kind = type(source).__name__
        raise InputError(f"expected a path, a data frame or a mapping of arrays, not a {kind}")
    values = {str(key): value for key, value in source.items() if value is not None}
    return to_mapping(values.pop(frame_key), frame_key) | values if frame_key in values else values


def frame_columns(frame: "pd.DataFrame", in_frame: bool = False) -> dict[str, Column]:
    """With each level of its index that has a name or holds words."""
    labels = labels_of(frame.index)
    columns: dict[str, Column] = {}
    for key, series in frame.items():
        parts = key if isinstance(key, tuple) else (key,)
        heading = " ".join(str(part) for part in parts if not str(part).startswith("Unnamed: "))
        if heading in columns and heading:
            raise InputError(f"the column {quoted(heading)} appears twice")
        columns[heading or str(key)] = Column(to_texts(heading, series), labels, in_frame)
    for level in reversed(range(frame.index.nlevels)) if in_frame else ():
        values = frame.index.get_level_values(level)
        if values.name is not None or values.dtype.kind in "OMm":
            heading = "" if values.name is None else str(values.name)
            column = Column(to_texts(heading, values), labels, in_frame)
            if heading not in columns:
                columns = {heading: column} | columns
            elif columns[heading] != column:
                columns[f"{heading} (index {level})".strip()] = column
    return columns


def joined(first: Mapping[str, object], second: Mapping[str, object]) -> dict[str, object]:
    for key in first.keys() & second.keys():
        raise InputError(f"{key!r} is given twice")
    return {**first, **second}


def to_table(
    values: Mapping[str, object],
    vocabulary: Vocabulary,
    most_rows: int,
    order_matters: bool = False,
) -> Table:
    """A single value stands for a column full of it. Labelled values go to their own rows.

    `order_matters` says that other values go by position, so that the order must be beyond doubt.
    """
    lengths = {
        key: length_of(value) for key, value in values.items() if length_of(value) is not None
    }
    known = [key for key in lengths if vocabulary.look_up(key)]
    if not known:
        raise InputError(f"give the columns as arrays, under names such as {vocabulary}")
    count = lengths[known[0]] or 0
    if count > most_rows:
        raise InputError(f"{count:,} rows are more than the limit of {most_rows:,}")
    for key in known:
        if lengths[key] != count:
            raise InputError(f"{key!r} has {lengths[key]} values, but {known[0]!r} has {count}")
    columns = {
        key: _to_column(key, value)
        if lengths.get(key) == count
        else Column([to_text(value)[:100]] * count)
        for key, value in values.items()
    }
    used = {key: columns[key] for key in columns if key in known or (not key and key in lengths)}
    label_keys = [key for key in used if not key or _meaning(key, vocabulary) in LABELS]
    aligned, index = align(used, label_keys, order_matters)
    texts = {key: column.texts for key, column in columns.items()} | aligned
    if not label_keys and not all(map(str.isdigit, index)):
        texts = {"": index} | texts
    rows = [
        Record(f"row {at}", list(row)) for at, row in enumerate(zip(*texts.values(), strict=True))
    ]
    return Table(Record("the columns", list(texts)), rows, vocabulary, index=index)


def _meaning(heading: str, vocabulary: Vocabulary) -> str | None:
    found = vocabulary.look_up(heading)
    return found.key if found else None


def _to_column(key: str, values: object) -> Column:
    if isinstance(values, Column):
        return values
    if isinstance(values, Mapping):
        return Column(to_texts(key, list(values.values())), labels_of(values))
    return Column(to_texts(key, values), labels_of(values.index) if is_series(values) else None)
