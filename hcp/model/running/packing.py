"""A model's Data or Tables as a block of words that compiled code reads in place."""

import struct
from collections.abc import Iterable
from itertools import repeat
from typing import NamedTuple

import numpy as np

from hcp.errors import ModelError
from hcp.model.protocols import Tables

_ELEMENTS = frozenset(map(np.dtype, "?bhilBHILfd"))


class ArrayForm(NamedTuple):
    """Takes a word for the address, and one for each dimension."""

    dtype: np.dtype
    dimensions: int


class TupleForm(NamedTuple):
    owner: type
    parts: tuple["Form", ...]


Form = str | ArrayForm | TupleForm  # the text is "int", "float" or "bool"


class Packed:
    """Keeps alive all that its words point to."""

    def __init__(self, value: Tables, what: str) -> None:
        self._arrays: list[np.ndarray] = []
        self._words: list[int] = []
        if value is not None and not hasattr(value, "_fields"):
            raise ModelError(f"{what} must be a NamedTuple, not a {type(value).__name__}")
        self.form = self._pack_tuple(value or (), what)
        self._block = np.array([*self._words, 0], np.int64)
        self.address: int = self._block.ctypes.data

    def _pack_tuple(self, value: Iterable[object], name: str) -> TupleForm:
        keys = getattr(value, "_fields", repeat(name))
        return TupleForm(type(value), tuple(map(self._pack, value, keys)))

    def _pack(self, value: object, name: str) -> Form:
        if isinstance(value, np.ndarray) and value.dtype in _ELEMENTS:
            array = value if value.flags.c_contiguous and value.flags.aligned else value.copy()
            self._arrays.append(array)
            self._words += [array.ctypes.data, *array.shape]
            return ArrayForm(array.dtype, array.ndim)
        if isinstance(value, tuple):
            return self._pack_tuple(value, name)
        if isinstance(value, float | np.floating):
            self._words += struct.unpack("q", struct.pack("d", value))
            return "float"
        if isinstance(value, int | np.integer | np.bool_) and -(2**63) <= int(value) < 2**63:
            self._words.append(int(value))
            return "bool" if isinstance(value, bool | np.bool_) else "int"
        kind = f"an array of {value.dtype}" if hasattr(value, "dtype") else type(value).__name__
        raise ModelError(f"the field {name} must be a NumPy array or a 64-bit number, not {kind}")


def width(form: Form) -> int:
    if isinstance(form, TupleForm):
        return sum(map(width, form.parts))
    return 1 + form.dimensions if isinstance(form, ArrayForm) else 1
