"""A model's Data or Tables as a block of words that compiled code reads in place."""

import struct
from typing import Any, NamedTuple

import numpy as np

from hcp.errors import ModelError

# What a field is: "int", "float" or "bool"; an ArrayForm; or a TupleForm.
Form = Any


class ArrayForm(NamedTuple):
    """Takes a word for the address, and one for each dimension."""

    dtype: str
    dimensions: int


class TupleForm(NamedTuple):
    owner: type
    parts: tuple[Form, ...]


class Packed:
    """Keeps alive all that its words point to."""

    def __init__(self, value: Any, what: str) -> None:
        self._arrays: list[np.ndarray] = []
        self._words: list[int] = []
        if value is not None and not hasattr(value, "_fields"):
            raise ModelError(f"{what} must be a NamedTuple, not a {type(value).__name__}")
        self.form: TupleForm = self._pack(() if value is None else value, what)
        self._block = np.array([*self._words, 0], np.int64)
        self.address: int = self._block.ctypes.data

    def _pack(self, value: Any, name: str) -> Form:
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.dtype.isnative:
            array = np.require(value, requirements="CA")
            self._arrays.append(array)
            self._words += [array.__array_interface__["data"][0], *array.shape]
            return ArrayForm(array.dtype.str, array.ndim)
        if isinstance(value, tuple):
            names = getattr(value, "_fields", range(len(value)))
            parts = (
                self._pack(part, f"{name}.{key}") for key, part in zip(names, value, strict=True)
            )
            return TupleForm(type(value), tuple(parts))
        if isinstance(value, float | np.floating):
            self._words += struct.unpack("q", struct.pack("d", value))
            return "float"
        if isinstance(value, int | np.integer | np.bool_) and -(2**63) <= value < 2**63:
            self._words.append(int(value))
            return "bool" if isinstance(value, bool | np.bool_) else "int"
        raise ModelError(
            f"{name} must be a NumPy array of numbers or a 64-bit number, "
            f"not a {type(value).__name__}"
        )


def width(form: Form) -> int:
    if isinstance(form, TupleForm):
        return sum(map(width, form.parts))
    return 1 + form.dimensions if isinstance(form, ArrayForm) else 1
