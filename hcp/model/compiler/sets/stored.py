"""`hcp.Sets`, in the data or the tables: rows of words, one after another."""

import operator as op

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError

from hcp.model.compiler.set_type import WORD, AnySet, SetsType, SetType
from hcp.model.compiler.sets.declaring import Code, Plan, function, method
from hcp.model.compiler.sets.words import Words, as_set, as_word, bits_of, require_whole


def stored_set(builder: IRBuilder, kind: SetType, address: Value) -> Value:
    return cgutils.make_anonymous_struct(
        builder, [address, WORD(kind.width), WORD(64 * kind.width)]
    )


def _row(code: Code, kind: SetsType, sets: Value, position: Value) -> Value:
    context, builder = code
    if context.enable_boundscheck:
        is_outside = builder.icmp_unsigned(">=", position, builder.extract_value(sets, 1))
        with cgutils.if_unlikely(builder, is_outside):
            context.call_conv.return_user_exc(builder, IndexError)
    offset = builder.mul(position, WORD(kind.row.width))
    return stored_set(builder, kind.row, builder.gep(builder.extract_value(sets, 0), [offset]))


@function(op.getitem, (SetsType, types.Type))
def _get_row(kind: SetsType, given: types.Type) -> Plan:
    require_whole(given, "the index of a Sets")

    def build(code: Code, sets: Value, number: Value) -> Value:
        builder, position = code.builder, as_word(code, given, number)
        from_end = builder.add(position, builder.extract_value(sets, 1))
        is_negative = builder.icmp_signed("<", position, WORD(0))
        return _row(code, kind, sets, builder.select(is_negative, from_end, position))

    return kind.row, build


@function(len, (SetsType,))
def _count(kind: SetsType) -> Plan:
    return types.int64, lambda code, sets: code.builder.extract_value(sets, 1)


@method(SetsType, "union")
def _union(kind: SetsType, members: types.Type) -> Plan:
    if not isinstance(members, AnySet):
        raise TypingError(f"union takes an hcp.Set, not {members}")

    def build(code: Code, sets: Value, chosen: Value) -> Value:
        builder = code.builder
        union = cgutils.alloca_once_value(builder, kind.row.computed.bits(None))
        with Words(builder, members, chosen).each_member() as member:
            row = bits_of(builder, kind.row, _row(code, kind, sets, member))
            builder.store(builder.or_(builder.load(union), row), union)
        return as_set(builder, builder.load(union))

    return kind.row.computed, build
