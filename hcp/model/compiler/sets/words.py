"""A set's words and bits in machine instructions, whether it is a field or computed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.errors import TypingError
from numba.extending import lower_cast

from hcp.model.compiler.set_type import WORD, AnySet, ComputedSet, SetType
from hcp.model.compiler.sets.declaring import Code

OUTSIDE = "IndexError: a set holds 0 to set_size - 1, and this member is outside; see set_size"


class Words:
    """A set in memory. LLVM keeps a computed one in registers all the same, where it can."""

    def __init__(self, builder: IRBuilder, kind: AnySet, members: Value) -> None:
        self._builder, self._width = builder, kind.width
        if isinstance(kind, ComputedSet):
            self.first = cgutils.alloca_once(builder, WORD, size=kind.width)
            store_bits(builder, builder.extract_value(members, 0), self.first)
        else:
            self.first = builder.extract_value(members, 0)
        self.count = WORD(kind.width) if kind.width else builder.extract_value(members, 1)

    def at(self, number: Value) -> Value:
        return self.first if self._width == 1 else self._builder.gep(self.first, [number])

    def place(self, member: Value) -> tuple[Value, Value]:
        """The address of a member's word, and its bit."""
        builder = self._builder
        bit = builder.shl(WORD(1), builder.and_(member, WORD(63)))
        return self.at(builder.lshr(member, WORD(6))), bit

    def has_room_for(self, member: Value) -> Value:
        return self._builder.icmp_unsigned("<", member, self._builder.shl(self.count, WORD(6)))

    def contains(self, member: Value) -> Value:
        builder, is_inside = self._builder, self.has_room_for(member)
        address, bit = self.place(builder.select(is_inside, member, WORD(0)))
        is_set = builder.icmp_unsigned("!=", builder.and_(builder.load(address), bit), WORD(0))
        return builder.and_(is_inside, is_set)

    @contextmanager
    def each_word(self) -> Iterator[Value]:
        """Loops over their numbers."""
        with cgutils.for_range(self._builder, self.count) as loop:
            yield loop.index

    @contextmanager
    def each_member(self) -> Iterator[Value]:
        builder = self._builder
        with self.each_word() as number:
            rest = cgutils.alloca_once_value(builder, builder.load(self.at(number)))
            test, body, done = (builder.append_basic_block() for _ in range(3))
            builder.branch(test)
            builder.position_at_end(test)
            bits = builder.load(rest)
            builder.cbranch(builder.icmp_unsigned("!=", bits, WORD(0)), body, done)
            builder.position_at_end(body)
            builder.store(without_lowest(builder, bits), rest)
            yield lowest_member(builder, number, bits)
            builder.branch(test)
            builder.position_at_end(done)


def lowest_member(builder: IRBuilder, number: Value, bits: Value) -> Value:
    """Of a word that is not 0."""
    zeros = builder.cttz(bits, cgutils.true_bit)
    return builder.add(builder.shl(number, WORD(6), flags=["nsw"]), zeros, flags=["nsw"])


def extreme_member(code: Code, words: Words, is_least: bool) -> Value:
    """As `min` or `max`. The words are visited so that the last with a member decides."""
    builder = code.builder
    found = cgutils.alloca_once_value(builder, WORD(-1))
    with words.each_word() as step:
        number = builder.sub(builder.sub(words.count, WORD(1)), step) if is_least else step
        bits = builder.load(words.at(number))
        highest = builder.sub(WORD(63), builder.ctlz(bits, cgutils.false_bit))
        bit = builder.cttz(bits, cgutils.false_bit) if is_least else highest
        member = builder.add(builder.shl(number, WORD(6)), bit)
        has_any = builder.icmp_unsigned("!=", bits, WORD(0))
        builder.store(builder.select(has_any, member, builder.load(found)), found)
    is_none = builder.icmp_signed("<", builder.load(found), WORD(0))
    code.stop_if(is_none, "ValueError: an empty set has no min or max")
    return builder.load(found)


def without_lowest(builder: IRBuilder, bits: Value) -> Value:
    return builder.and_(bits, builder.sub(bits, WORD(1)))


def bits_of(builder: IRBuilder, kind: AnySet, members: Value) -> Value:
    """All of a set, as one integer or vector."""
    inside = builder.extract_value(members, 0)
    return inside if isinstance(kind, ComputedSet) else load_bits(builder, kind.computed, inside)


def load_bits(builder: IRBuilder, kind: ComputedSet, address: Value) -> Value:
    return builder.load(builder.bitcast(address, kind.bits.as_pointer()), align=8)


def store_bits(builder: IRBuilder, bits: Value, address: Value) -> None:
    builder.store(bits, builder.bitcast(address, bits.type.as_pointer()), align=8)


def as_set(builder: IRBuilder, bits: Value) -> Value:
    return builder.insert_value(ir.LiteralStructType([bits.type], packed=True)(None), bits, 0)


def is_empty(builder: IRBuilder, bits: Value) -> Value:
    if isinstance(bits.type, ir.VectorType):
        name, kind = (
            f"llvm.vector.reduce.or.v{bits.type.count}i64",
            ir.FunctionType(WORD, [bits.type]),
        )
        bits = builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [bits])
    return builder.icmp_unsigned("==", bits, bits.type(0))


def holding(code: Code, kind: ComputedSet, members: Sequence[Value]) -> Value:
    """The set of these members."""
    builder = code.builder
    words = Words(builder, kind, as_set(builder, kind.bits(None)))
    for member in members:
        code.stop_if(builder.not_(words.has_room_for(member)), OUTSIDE)
        address, bit = words.place(member)
        builder.store(builder.or_(builder.load(address), bit), address)
    return as_set(builder, load_bits(builder, kind, words.first))


def require_whole(kind: types.Type, what: str = "a set's member") -> None:
    number = kind.type if isinstance(kind, types.Optional) else kind  # None stops when it is used
    if not isinstance(number, types.Integer | types.Boolean | types.IntEnumMember):
        raise TypingError(f"{what} must be an integer, not {kind}")


def as_word(code: Code, kind: types.Type, number: Value) -> Value:
    return code.context.cast(code.builder, number, kind, types.int64)


@lower_cast(SetType, ComputedSet)
def _snapshot(
    context: BaseContext, builder: IRBuilder, given: SetType, wanted: ComputedSet, members: Value
) -> Value:
    return as_set(builder, bits_of(builder, given, members))
