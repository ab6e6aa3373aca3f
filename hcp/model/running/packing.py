"""A model's Data or Tables as a block of words that compiled code reads in place."""

import struct
from collections.abc import Iterable
from itertools import repeat
from typing import NamedTuple

import numpy as np

from hcp.errors import ModelError
from hcp.model.fields.sets import LARGEST_FIXED_SIZE, Set, Sets, rows_of, words_for
from hcp.model.layout import Extent
from hcp.model.protocols import Tables

_ELEMENTS = frozenset(map(np.dtype, "?bhilBHILfd"))


class ArrayForm(NamedTuple):
    """Takes a word for the address, and one for each dimension."""

    dtype: np.dtype
    dimensions: int


class TupleForm(NamedTuple):
    owner: type
    parts: tuple["Form", ...]


Form = str | ArrayForm | TupleForm  # the text is "int", "float", "bool", "set" or "sets"


class Packed:
    """Keeps alive all that its words point to. The lengths of a state's arrays lie before them."""

    def __init__(self, value: Tables, what: str, extent: Extent) -> None:
        self._set_size = extent.set_size
        self._arrays: list[np.ndarray] = []
        self._words: list[int] = []
        if value is not None and not hasattr(value, "_fields"):
            raise ModelError(f"{what} must be a NamedTuple, not a {type(value).__name__}")
        self.form = self._pack_tuple(value or (), what)
        self._block = np.array([*reversed(extent.lengths), *self._words, 0], np.int64)
        self.address: int = self._block.ctypes.data + 8 * len(extent.lengths)

    def _pack_tuple(self, value: Iterable[object], name: str) -> TupleForm:
        keys = getattr(value, "_fields", repeat(name))
        return TupleForm(type(value), tuple(map(self._pack, value, keys)))

    def _pack(self, value: object, name: str) -> Form:
        if isinstance(value, np.ndarray) and value.dtype in _ELEMENTS:
            array = value if value.flags.c_contiguous and value.flags.aligned else value.copy()
            self._arrays.append(array)
            self._words += [array.ctypes.data, *array.shape]
            return ArrayForm(array.dtype, array.ndim)
        if isinstance(value, Set | Sets):
            return self._pack_sets(value, name)
        if isinstance(value, tuple):
            return self._pack_tuple(value, name)
        if isinstance(value, float | np.floating):
            self._words += struct.unpack("q", struct.pack("d", value))
            return "float"
        if isinstance(value, int | np.integer | np.bool_) and -(2**63) <= int(value) < 2**63:
            self._words.append(int(value))
            return "bool" if isinstance(value, bool | np.bool_) else "int"
        kind = f"an array of {value.dtype}" if hasattr(value, "dtype") else type(value).__name__
        allowed = "an hcp.Set, an hcp.Sets, a NumPy array or a 64-bit number"
        raise ModelError(f"the field {name} must be {allowed}, not {kind}")

    def _pack_sets(self, sets: Set | Sets, name: str) -> Form:
        """Takes a word for the address, and for `Sets` one for their number."""
        rows, size = rows_of(sets), self._set_size
        if size > LARGEST_FIXED_SIZE:
            limit = f"a set_size of at most {LARGEST_FIXED_SIZE:,}, not {size:,}"
            raise ModelError(f"the field {name} holds sets, which takes {limit}")
        if (largest := max(rows, default=0).bit_length() - 1) >= size:
            limit = f"a set holds 0 to {size - 1}; see set_size"
            raise ModelError(f"the field {name} has the member {largest}, but {limit}")
        length = 8 * words_for(size)
        content = b"".join([row.to_bytes(length, "little") for row in rows])
        self._arrays.append(words := np.frombuffer(content, np.int64).copy())
        if isinstance(sets, Set):
            self._words.append(words.ctypes.data)
            return "set"
        self._words += [words.ctypes.data, len(rows)]
        return "sets"


def has_sets(form: Form) -> bool:
    if isinstance(form, TupleForm):
        return any(map(has_sets, form.parts))
    return form in ("set", "sets")


def width(form: Form) -> int:
    if isinstance(form, TupleForm):
        return sum(map(width, form.parts))
    return 1 + form.dimensions if isinstance(form, ArrayForm) else 1 + (form == "sets")
