"""Data frames and mappings of arrays, as the same tables that files give."""

from collections.abc import Mapping
from datetime import timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from hcp.errors import InputError
from hcp.files.clock import format_clock
from hcp.files.headings import Vocabulary
from hcp.files.messages import quoted
from hcp.files.records import Record
from hcp.files.tables import Table


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "attrs")


def to_mapping(source: Any, frame_key: str) -> dict[str, Any]:
    """A frame's columns and `attrs`. A mapping may hold a frame under `frame_key`."""
    if is_frame(source):
        labelled = source.index.dtype.kind == "O" or source.index.name is not None
        if source.columns.has_duplicates:
            twice = source.columns[source.columns.duplicated()][0]
            raise InputError(f"the column {quoted(str(twice))} appears twice")
        index = {"": source.index} if labelled else {}
        return index | {str(key): value for key, value in (*source.items(), *source.attrs.items())}
    if not isinstance(source, Mapping):
        kind = type(source).__name__
        raise InputError(f"expected a path, a data frame or a mapping of arrays, not a {kind}")
    values = {str(key): value for key, value in source.items() if value is not None}
    return to_mapping(values.pop(frame_key), frame_key) | values if frame_key in values else values


def to_table(values: Mapping[str, Any], vocabulary: Vocabulary, most_rows: int) -> Table:
    """A single value stands for a column full of it."""
    lengths = {key: len(value) for key, value in values.items() if _is_sequence(value)}
    known = [key for key in lengths if vocabulary.look_up(key)]
    if not known:
        raise InputError(f"give the columns as arrays, under names such as {vocabulary}")
    count = lengths[known[0]]
    if count > most_rows:
        raise InputError(f"{count:,} rows are more than the limit of {most_rows:,}")
    for key in known:
        if lengths[key] != count:
            raise InputError(f"{key!r} has {lengths[key]} values, but {known[0]!r} has {count}")
    columns = [
        to_texts(key, value) if lengths.get(key) == count else [to_text(value)] * count
        for key, value in values.items()
    ]
    rows = [Record(f"row {at}", list(row)) for at, row in enumerate(zip(*columns, strict=True))]
    return Table(Record("the columns", list(values)), rows, vocabulary)


def to_texts(key: str, values: Any) -> list[str]:
    """A gap in a pandas column is a blank cell; NaN in an array stays, and is refused later."""
    if not _is_sequence(values):
        raise InputError(f"{key!r} must be a list of values")
    if not hasattr(values, "isna"):
        return [to_text(value) for value in values]
    pairs = zip(values.array, values.isna(), strict=True)
    return ["" if missing else to_text(value) for value, missing in pairs]


def to_text(value: Any) -> str:
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, timedelta) and value >= timedelta(0):
        return format_clock(Fraction(value // timedelta(microseconds=1), 60 * 10**6), seconds=True)
    return "" if value is None else str(value).strip()


def _is_sequence(value: Any) -> bool:
    sized = hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0
    return sized and not isinstance(value, str | bytes | Mapping | set)
