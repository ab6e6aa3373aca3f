"""The types of sets in compiled code. compiler/sets has what can be done with them.

A field of a state, of the data or of the tables is a pointer to its words. A computed set is a
value, which takes code that is compiled for one number of words. A `width` of 0 stands for any.
"""

from collections.abc import Callable

from llvmlite import ir
from llvmlite.ir import Value
from numba import types
from numba.core.datamodel import DataModelManager
from numba.core.errors import TypingError
from numba.core.typing import Context, Signature
from numba.extending import models, register_model

from hcp.model.fields.sets import LARGEST_FIXED_SIZE

WORD = ir.IntType(64)
WORDS = types.CPointer(types.int64)
MEMBERS = [("words", WORDS), ("set_words", types.int64), ("set_size", types.int64)]
READ_ONLY = "only initial and transition may change a state"
NEEDS_WIDTH = f"set algebra takes a set_size of at most {LARGEST_FIXED_SIZE:,}"
Intrinsic = tuple[Signature, Callable[..., Value | None]]  # its types, and what builds its code


class AnySet(types.IterableType):
    def __init__(self, home: str, width: int, writable: bool = False) -> None:
        self.home, self.width, self.writable = home, width, writable
        super().__init__(f"Set<{home},{width},{writable=}>")

    @property
    def iterator_type(self) -> types.Type:
        return IteratorType(self.writable)

    @property
    def computed(self) -> "ComputedSet":
        if not self.width:
            raise TypingError(NEEDS_WIDTH)
        return ComputedSet("computed", self.width)

    def unify(self, context: Context, other: types.Type) -> types.Type | None:
        return self.computed if isinstance(other, AnySet) else None


class SetType(AnySet):
    """Its `home` is "state", or "stored" for the data and the tables."""


class ComputedSet(AnySet):
    @property
    def bits(self) -> ir.Type:
        """A vector would have to wait for the single words that were stored just before."""
        return ir.IntType(64 * self.width) if self.width <= 2 else ir.VectorType(WORD, self.width)


class SetsType(types.Type):
    def __init__(self, width: int) -> None:
        self.row = SetType("stored", width)
        super().__init__(f"Sets<{width}>")


class IteratorType(types.SimpleIteratorType):
    def __init__(self, writable: bool) -> None:
        self.writable = writable  # whether the set is
        super().__init__(f"SetIterator<{writable=}>", types.int64)


@register_model(SetType)
class _SetModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        super().__init__(manager, kind, MEMBERS)


@register_model(ComputedSet)
class _ComputedModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, kind: ComputedSet) -> None:
        # Packed, since a list's memory is not aligned for a vector.
        super().__init__(manager, kind, ir.LiteralStructType([kind.bits], packed=True))


@register_model(SetsType)
class _SetsModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        super().__init__(manager, kind, [("words", WORDS), ("count", types.int64)])


@register_model(IteratorType)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        cell = types.EphemeralPointer(types.int64)
        members = [("words", WORDS), ("count", types.int64), ("word", cell), ("bits", cell)]
        super().__init__(manager, kind, members)
