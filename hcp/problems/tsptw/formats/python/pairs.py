"""Legs that Python gives one by one: in a long frame, a series, a mapping or a list."""

from collections.abc import Mapping, Sequence

from hcp.errors import InputError
from hcp.files.legs.pairs import end_named
from hcp.files.tables.frames import frame_columns
from hcp.files.tables.records import Record
from hcp.files.tables.values import is_frame, is_series, to_text, to_texts

_WIDEST_LIST = 20  # columns


def as_pairs(source: object, count: int) -> tuple[Record | None, list[Record]] | None:
    """The headings and rows of legs that are given one by one."""
    headings: list[str] = []
    rows: list[Sequence[object]] = []
    if is_series(source) and source.index.nlevels == 2:
        source = source.to_frame(source.name or "")
    if is_frame(source):
        columns = frame_columns(source, in_frame=True) if source.shape[1] <= _WIDEST_LIST else {}
        is_matrix = source.shape[1] >= count and len(source) <= source.shape[1]
        is_matrix &= (
            sum(isinstance(c, str) and c[:1].isalpha() for c in source[:1].to_numpy().flat) < 2
        )
        has_ends = {end_named(str(name)) for name in source.columns} >= {0, 1}
        if not columns or (is_matrix and not (has_ends and source.shape[1] == 3)):
            return None
        if source.index.nlevels == 2:
            headings = [str(name or "") for name in (*source.index.names, *source.columns)]
            parts = [*map(source.index.get_level_values, (0, 1)), *(s for _, s in source.items())]
            rows = list(zip(*(to_texts("", part) for part in parts), strict=True))
        elif len(columns) >= 3 and (has_ends or source.shape[1] == 3):
            headings, rows = (
                list(columns),
                list(zip(*(c.texts for c in columns.values()), strict=True)),
            )
    elif isinstance(source, Mapping):
        for key, value in source.items():
            if isinstance(value, Mapping) or is_series(value):
                headings = ["outer key", "inner key", "value"]
                rows += [(key, target, leg) for target, leg in value.items()]
            elif isinstance(key, tuple) and len(key) == 2:
                rows.append((*key, value))
            else:
                raise InputError("a mapping of legs goes from a pair of stops to a travel time")
    elif isinstance(source, list | tuple) and source:
        if all(isinstance(row, Mapping) for row in source):
            headings = list(dict.fromkeys(key for row in source for key in row))
            rows = [[row.get(key) for key in headings] for row in source]
        elif all(isinstance(row, list | tuple) and len(row) == 3 for row in source):
            is_named = all(
                isinstance(end, str) and end[:1].isalpha() for row in source for end in row[:2]
            )
            rows = list(source) if is_named or len(source) > max(count, 3) else []
    records = [Record(f"row {at}", list(map(to_text, row))) for at, row in enumerate(rows)]
    top = Record("the columns", list(map(str, headings))) if headings else None
    return (top, records) if records else None
