"""`hcp.Array`: a field that is a NumPy array in plain Python and in compiled code."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from hcp.errors import ModelError

LONGEST_ARRAY = 10_000  # compiled code may keep a copy on the stack

_Element = TypeVar("_Element")

if TYPE_CHECKING:
    from typing_extensions import TypeAliasType

    Array = TypeAliasType("Array", np.ndarray, type_params=(_Element,))
else:

    class Array(Generic[_Element]):
        """Declares a field of `array_size(data)` numbers, as in `hcp.Array[int]`."""


def lengths_of(names: list[str], answer: object, path: Path) -> tuple[int, ...]:
    """From what `array_size` returns: one length for all, or a dict by field name."""
    lengths = answer if isinstance(answer, Mapping) else dict.fromkeys(names, answer)
    if set(lengths) != set(names):
        raise ModelError(f"{path}: array_size must have the keys {names}, not {list(lengths)}")
    checked = []
    for length in map(lengths.get, names):
        if not isinstance(length, int | np.integer) or not 0 <= length <= LONGEST_ARRAY:
            limit = f"from 0 to {LONGEST_ARRAY:,}"
            raise ModelError(f"{path}: array_size must be {limit}, not {length!r}")
        checked.append(int(length))
    return tuple(checked)


def assigned(name: str, field: np.ndarray, value: object) -> np.ndarray:
    """What a state's field holds once it is given `value`: a copy, or one number throughout."""
    given = np.asarray(value)
    if given.__array_interface__ == field.__array_interface__:  # as after `state.room -= weight`
        return field
    if given.dtype.kind not in "biuf":
        raise TypeError(f"State.{name} is an array of numbers, but gets {type(value).__name__}")
    if given.dtype.kind == "f" and field.dtype.kind != "f":
        raise TypeError(f"State.{name} is an array of int, but gets floats; declare it float")
    if given.ndim and given.shape != field.shape:
        shape = " by ".join(map(str, given.shape))
        raise ValueError(f"State.{name} has {len(field)} numbers, but gets {shape}; see array_size")
    return np.full(field.shape, given, field.dtype)
