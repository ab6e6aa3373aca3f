"""Users' numbers and nested lists as the int64, float64 and bool that compiled code takes."""

import math
import reprlib
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from hcp.errors import InputError

_DTYPES = {bool: np.bool_, int: np.int64, float: np.float64}
_ROWS = (list, tuple, range, np.ndarray)
_MOST_DIMENSIONS = 16


def as_number(name: str, value: object, kind: type | None) -> float:
    """`value` as a bool, an int or a float. Without a `kind` it stays what it is."""
    if not isinstance(value, Real | np.bool_):
        raise InputError(f"{name} must be a number, not {reprlib.repr(value)}")
    kind = kind or _kind_of(value)
    number = float(value) if _kind_of(value) is float else int(value)  # type: ignore[arg-type]
    if isinstance(number, float) and not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {number}")
    if kind is bool and number not in (0, 1):
        raise InputError(f"{name} must be true or false, not {reprlib.repr(number)}")
    if kind is int and number != int(number):
        raise InputError(f"{name} must be a whole number, not {number}")
    if (kind is int and not -(2**63) <= number < 2**63) or abs(number) >= 2**1023:
        raise InputError(f"{name} does not fit in 64 bits")
    return kind(number)


def as_array(name: str, value: object, kind: type | None) -> np.ndarray:
    """A fresh, contiguous array. Without a `kind` it is of floats if any element is a float."""
    if hasattr(value, "__array__"):
        value = np.asarray(value)
        if (ready := _without_a_loop(value, kind)) is not None:
            return ready
        value = value.tolist()
    if not isinstance(value, _ROWS):
        raise InputError(f"{name} must be a list of numbers, not {reprlib.repr(value)}")
    shape, elements = _flatten(name, value)
    kinds = {_kind_of(element) for element in {type(e): e for e in elements}.values()}
    kind = kind or (float if float in kinds else bool if kinds == {bool} else int)
    if {type(element) for element in elements} <= {int, float, bool} and (
        (ready := _without_a_loop(np.array(elements), kind)) is not None
    ):
        return ready.reshape(shape)
    numbers = [
        as_number(_place(name, position, shape), element, kind)
        for position, element in enumerate(elements)
    ]
    return np.array(numbers, dtype=_DTYPES[kind]).reshape(shape)


def _kind_of(number: object) -> type:
    if isinstance(number, bool | np.bool_):
        return bool
    return int if isinstance(number, Integral) else float


def _without_a_loop(array: np.ndarray, kind: type | None) -> np.ndarray | None:
    """The converted array where nothing can be wrong with it; None where elements need a look."""
    kind = kind or {"b": bool, "f": float}.get(array.dtype.kind, int)
    if array.ndim and np.can_cast(array.dtype, _DTYPES[kind]) and np.isfinite(array).all():
        return np.array(array, dtype=_DTYPES[kind], order="C")
    return None


def _flatten(name: str, rows: Sequence[Any] | np.ndarray) -> tuple[list[int], list[Any]]:
    shape, level = [len(rows)], list(rows)
    while level and isinstance(level[0], _ROWS):
        width = len(level[0])
        for position, row in enumerate(level):
            if not isinstance(row, _ROWS) or len(row) != width:
                found = f"has length {len(row)}" if isinstance(row, _ROWS) else "is not a list"
                raise InputError(
                    f"{_place(name, position, shape)} {found}, "
                    f"but {_place(name, 0, shape)} has length {width}"
                )
        shape.append(width)
        if len(shape) > _MOST_DIMENSIONS:
            raise InputError(f"{name} has more than {_MOST_DIMENSIONS} dimensions")
        level = [element for row in level for element in row]
    return shape, level


def _place(name: str, position: int, shape: list[int]) -> str:
    return name + "".join(f"[{index}]" for index in np.unravel_index(position, shape))
