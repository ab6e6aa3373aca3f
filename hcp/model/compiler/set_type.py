"""`hcp.Set` in compiled code: a pointer to the bits inside a state."""

import operator
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Protocol

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.errors import TypingError
from numba.core.imputils import RefType, _IternextResult, iternext_impl
from numba.core.typing import Context, Signature
from numba.extending import (
    intrinsic,
    lower_builtin,
    make_attribute_wrapper,
    models,
    overload,
    overload_method,
    register_model,
)

from hcp.model.protocols import Function

WORD = ir.IntType(64)
WORDS = types.CPointer(types.int64)
MEMBERS = [("words", WORDS), ("set_words", types.int64), ("set_size", types.int64)]
READ_ONLY = "only initial and transition may change a state"
Intrinsic = tuple[Signature, Callable[..., Value | None]]  # its types, and what builds its code
_INLINED = {"jit_options": {"forceinline": True}}


class SetType(types.IterableType):
    def __init__(self, writable: bool) -> None:
        self.writable = writable
        super().__init__("Set" if writable else "ReadOnlySet")

    @property
    def iterator_type(self) -> types.Type:
        return ITERATOR


class _IteratorType(types.SimpleIteratorType):
    pass


ITERATOR = _IteratorType("SetIterator", types.int64)


@register_model(SetType)
class _SetModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        super().__init__(manager, kind, MEMBERS)


@register_model(_IteratorType)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        cell = types.EphemeralPointer(types.int64)
        members = [("words", WORDS), ("count", types.int64), ("word", cell), ("bits", cell)]
        super().__init__(manager, kind, members)


for _name, _ in MEMBERS:
    make_attribute_wrapper(SetType, _name, _name)


@lower_builtin("getiter", SetType)
def _iterate(
    context: BaseContext, builder: IRBuilder, signature: Signature, args: Sequence[Value]
) -> Value:
    iterator = context.make_helper(builder, ITERATOR)
    iterator.words = builder.extract_value(args[0], 0)
    iterator.count = builder.extract_value(args[0], 1)
    iterator.word = cgutils.alloca_once_value(builder, WORD(0))
    iterator.bits = cgutils.alloca_once_value(builder, builder.load(iterator.words))
    return iterator._getvalue()


@lower_builtin("iternext", _IteratorType)
@iternext_impl(RefType.UNTRACKED)
def _next_member(
    context: BaseContext,
    builder: IRBuilder,
    signature: Signature,
    args: Sequence[Value],
    result: _IternextResult,
) -> None:
    iterator = context.make_helper(builder, ITERATOR, args[0])
    test, advance, done = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    with builder.goto_block(test):
        following = builder.add(builder.load(iterator.word), WORD(1))
        is_empty = builder.icmp_signed("==", builder.load(iterator.bits), WORD(0))
        has_more = builder.icmp_signed("<", following, iterator.count)
        builder.cbranch(builder.and_(is_empty, has_more), advance, done)
    with builder.goto_block(advance):
        builder.store(following, iterator.word)
        builder.store(builder.load(builder.gep(iterator.words, [following])), iterator.bits)
        builder.branch(test)
    builder.position_at_end(done)
    bits = builder.load(iterator.bits)
    result.set_valid(builder.icmp_signed("!=", bits, WORD(0)))
    first = builder.shl(builder.load(iterator.word), WORD(6))
    result.yield_(builder.add(first, builder.cttz(bits, ir.IntType(1)(0))))
    builder.store(builder.and_(bits, builder.sub(bits, WORD(1))), iterator.bits)


@intrinsic
def _count_bits(typing: Context, word: types.Type) -> Intrinsic:
    return types.int64(types.int64), lambda context, builder, _, args: builder.ctpop(args[0])


class _Bits(Protocol):
    """A set, as the functions below see it."""

    words: list[int]
    set_words: int
    set_size: int

    def __contains__(self, member: int) -> bool: ...


def _contains(members: _Bits, member: int) -> bool:
    if not 0 <= member < members.set_size:
        return False
    return members.words[member >> 6] >> (member & 63) & 1 != 0


def _length(members: _Bits) -> int:
    total = 0
    for word in range(members.set_words):
        total += _count_bits(members.words[word])
    return total


def _word(members: _Bits, number: int) -> int:
    return members.words[number] if 0 <= number < members.set_words else 0


def _add(members: _Bits, member: int) -> None:
    if not 0 <= member < members.set_size:
        raise IndexError
    members.words[member >> 6] |= 1 << (member & 63)


def _remove(members: _Bits, member: int) -> None:
    if member not in members:
        raise KeyError
    members.words[member >> 6] ^= 1 << (member & 63)


def _discard(members: _Bits, member: int) -> None:
    if member in members:
        members.words[member >> 6] ^= 1 << (member & 63)


def _clear(members: _Bits) -> None:
    for word in range(members.set_words):
        members.words[word] = 0


def _equal(members: _Bits, others: _Bits) -> bool:
    for word in range(members.set_words):  # noqa: SIM110 (Numba compiles no generator)
        if members.words[word] != others.words[word]:
            return False
    return True


def _chooser(implementation: Function, changes: bool = False) -> Function:
    @wraps(implementation)
    def choose(members: types.Type, *args: types.Type) -> Function | None:
        if not isinstance(members, SetType):
            return None
        if changes and not members.writable:
            raise TypingError(READ_ONLY)
        return implementation

    return choose


overload(operator.contains, **_INLINED)(_chooser(_contains))
overload(operator.eq, **_INLINED)(_chooser(_equal))
overload(operator.ne, **_INLINED)(_chooser(lambda members, others: not members == others))  # noqa: SIM201
overload(len, **_INLINED)(_chooser(_length))
overload(bool, **_INLINED)(_chooser(lambda members: len(members) > 0))
overload(operator.not_, **_INLINED)(_chooser(lambda members: len(members) == 0))
overload_method(SetType, "word", **_INLINED)(_chooser(_word))
for _method in (_add, _remove, _discard, _clear):
    overload_method(SetType, _method.__name__[1:], **_INLINED)(_chooser(_method, changes=True))
