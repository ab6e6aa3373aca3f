"""An instance's arrays as a view reads them.

A table's name is an array's, with `.T` for its transpose, or `.D` for the difference of the two.
`NAME:summary` has a number for each row.
"""

from collections.abc import Callable

import numpy as np

from hcp.model.fields.sets import Set, Sets, as_flags
from hcp.model.protocols import Data

# An entry this many times the median is taken to stand for "impossible", and is cut down to that.
OUTLYING = 30


def _second_least(rows: np.ndarray) -> np.ndarray:
    place = min(rows.shape[1] - 1, 1 + (len(rows) == rows.shape[1]))  # past the diagonal
    return np.partition(rows, place, axis=1)[:, place]


SUMMARIES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "mean": lambda rows: rows.mean(axis=1),
    "size": lambda rows: np.abs(rows).mean(axis=1),
    "near": _second_least,
    "least": lambda rows: rows.min(axis=1),
    "most": lambda rows: rows.max(axis=1),
    "first": lambda rows: rows[:, 0],
    "last": lambda rows: rows[:, -1],
    "slope": lambda rows: (rows * np.linspace(-1, 1, rows.shape[1])).mean(axis=1),
    "rank": lambda rows: np.searchsorted(np.sort(rows[:, 0]), rows[:, 0]) / len(rows),
}


def array_name(table: str) -> str:
    return table.partition(":")[0].partition(".")[0]


def unit_of(values: np.ndarray) -> float:
    return float(np.abs(values).mean()) or 1.0 if values.size else 1.0


class Tables:
    """What cannot be read as the name asks is empty, and reads as zeros."""

    def __init__(self, data: Data, set_size: int) -> None:
        self._data, self._set_size = data, set_size
        self._arrays: dict[str, np.ndarray] = {}

    def array(self, name: str) -> np.ndarray:
        base = array_name(name)
        if base not in self._arrays:
            self._arrays[base] = self._as_numbers(getattr(self._data, base))
        values = self._arrays[base]
        if name.endswith(".D"):
            return values - values.T if values.shape == values.T.shape else np.zeros(0)
        return values if name == base else values.T

    def column(self, table: str) -> np.ndarray:
        name, _, summary = table.partition(":")
        values = self.array(name)
        if not values.size:
            return np.zeros(0)
        rows = values.reshape(len(values), -1)
        return SUMMARIES[summary or "first"](rows).astype(float)

    def matrix(self, table: str) -> np.ndarray:
        """[other, item], in units of its usual entry."""
        values = self.array(table)
        if values.ndim != 2:
            return np.zeros((0, 0), np.float32)
        return np.ascontiguousarray(values.T / unit_of(values), np.float32)

    def _as_numbers(self, value: object) -> np.ndarray:
        if isinstance(value, Set | Sets):
            return as_flags(value, self._set_size).astype(float)
        if not isinstance(value, np.ndarray) or value.ndim not in (1, 2):
            return np.zeros(0)
        values = np.clip(np.nan_to_num(value.astype(float)), -1e100, 1e100)
        is_square = values.ndim == 2 and 0 < len(values) == values.shape[1]
        if is_square and not np.ptp(values.diagonal()):
            np.fill_diagonal(values, 0)
        sizes = np.abs(values[values != 0])
        limit = OUTLYING * np.median(sizes) if sizes.size else 0
        return np.clip(values, -limit, limit)
