"""Values from Python, NumPy and pandas, as the text that a file's cell would hold."""

from collections.abc import Iterable, Mapping, Sized
from datetime import timedelta
from typing import TYPE_CHECKING, NamedTuple, TypeGuard

import numpy as np

from hcp.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class Column(NamedTuple):
    """Values from Python as cells, with the labels of a pandas index or a mapping's keys."""

    texts: list[str]
    labels: list[str] | None = None
    in_frame: bool = False  # it belongs to the frame that sets the order of the rows


def is_frame(source: object) -> TypeGuard["pd.DataFrame"]:
    return hasattr(source, "columns") and hasattr(source, "attrs")


def is_series(source: object) -> TypeGuard["pd.Series"]:
    return hasattr(source, "isna") and hasattr(source, "index") and not is_frame(source)


def labels_of(index: Iterable[object]) -> list[str]:
    return [" ".join(map(to_text, at)) if isinstance(at, tuple) else to_text(at) for at in index]


def to_texts(key: str, values: object) -> list[str]:
    """A gap in a pandas column is a blank cell; NaN in an array stays, and is refused later."""
    if length_of(values) is None or isinstance(values, Mapping) or not _has_items(values):
        raise InputError(f"{key!r} must be a list of values")
    if is_frame(values):
        raise InputError(f"{key!r} must be a series, not a frame")
    if not hasattr(values, "isna"):
        return [to_text(value) for value in values]
    pairs = zip(getattr(values, "array", values), values.isna(), strict=True)
    return ["" if missing else to_text(value) for value, missing in pairs]


def to_text(value: object) -> str:
    """None, a masked cell and the gaps of pandas are blank."""
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, timedelta):
        value = (
            value.to_timedelta64() if hasattr(value, "to_timedelta64") else np.timedelta64(value)
        )
    if isinstance(value, np.timedelta64) and value >= np.timedelta64(0, "s"):
        return _duration_text(value)
    if isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] in ("h", "m"):
        value = value.astype("datetime64[s]")
    if hasattr(value, "left") and hasattr(value, "right"):  # an interval of pandas
        value = (value.left, value.right)
    if isinstance(value, np.ndarray) and value.ndim:
        value = list(value)
    if isinstance(value, tuple | list) and value and all(map(_is_pair, value)):
        return "; ".join(to_text(pair) for pair in value if not _is_padding(pair))
    if isinstance(value, tuple | list) and len(value) == 2:
        return f"[{to_text(value[0]) or 0}, {to_text(value[1]) or 'inf'}]"
    return str(value).strip()


def _is_pair(value: object) -> bool:
    return hasattr(value, "left") or length_of(value) == 2


def _is_padding(pair: object) -> bool:
    """What fills up an array whose rows have fewer pairs than others."""
    return isinstance(pair, Iterable) and all(to_text(end) in ("", "nan") for end in pair)


def _has_items(values: object) -> TypeGuard[Iterable[object]]:
    return hasattr(values, "__iter__") or hasattr(values, "__getitem__")


def _duration_text(value: np.timedelta64) -> str:
    if np.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):
        return str(value)
    whole, rest = divmod(value, np.timedelta64(1, "s"))
    minutes, seconds = divmod(int(whole), 60)
    fraction = f".{int(rest // np.timedelta64(1, 'ns')):09d}".rstrip("0").rstrip(".")
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}{fraction}"


def length_of(value: object) -> int | None:
    """None for a single value."""
    if isinstance(value, Column):
        return len(value.texts)
    if not isinstance(value, Sized) or isinstance(value, str | bytes | set):
        return None
    return len(value) if getattr(value, "ndim", 1) > 0 else None
