"""Reading and changing the members of one set."""

import operator as op
from collections.abc import Sequence
from functools import partial

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.errors import TypingError
from numba.core.imputils import RefType, _IternextResult, iternext_impl
from numba.core.typing import Signature
from numba.extending import lower_builtin

from hcp.model.compiler.set_type import READ_ONLY, WORD, AnySet, IteratorType
from hcp.model.compiler.sets.declaring import Code, Plan, function, method
from hcp.model.compiler.sets.words import (
    Words,
    as_word,
    lowest_member,
    require_whole,
    without_lowest,
)

CHANGING = ("add", "remove", "discard", "clear")
_UNCHANGING = {
    "state": READ_ONLY,
    "stored": "the sets of the data and the tables are read-only",
    "computed": "a computed set does not change; write members |= {one} or members -= {one}",
}


@lower_builtin("getiter", AnySet)
def _iterate(
    context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
) -> Value:
    words = Words(builder, call.args[0], args[0])
    iterator = context.make_helper(builder, call.return_type)
    iterator.words, iterator.count = words.first, words.count
    iterator.word = cgutils.alloca_once_value(builder, WORD(0))
    iterator.bits = cgutils.alloca_once_value(builder, builder.load(words.first))
    return iterator._getvalue()


@lower_builtin("iternext", IteratorType)
@iternext_impl(RefType.UNTRACKED)
def _next_member(
    context: BaseContext,
    builder: IRBuilder,
    call: Signature,
    args: Sequence[Value],
    result: _IternextResult,
) -> None:
    iterator = context.make_helper(builder, call.args[0], args[0])
    test, found, used_up, advance, done = (builder.append_basic_block() for _ in range(5))
    result.set_exhausted()
    builder.branch(test)
    with builder.goto_block(test):
        bits, number = builder.load(iterator.bits), builder.load(iterator.word)
        builder.cbranch(builder.icmp_signed("!=", bits, WORD(0)), found, used_up)
    with builder.goto_block(found):
        result.set_valid()
        result.yield_(lowest_member(builder, number, bits))
        builder.store(without_lowest(builder, bits), iterator.bits)
        builder.branch(done)
    with builder.goto_block(used_up):
        following = builder.add(number, WORD(1), flags=["nsw"])
        builder.cbranch(builder.icmp_signed("<", following, iterator.count), advance, done)
    with builder.goto_block(advance):
        builder.store(following, iterator.word)
        builder.store(builder.load(builder.gep(iterator.words, [following])), iterator.bits)
        builder.branch(test)
    builder.position_at_end(done)


@function(op.contains, (AnySet, types.Type))
def _contains(kind: AnySet, given: types.Type) -> Plan:
    require_whole(given)
    return types.boolean, lambda code, members, member: Words(code.builder, kind, members).contains(
        as_word(code, given, member)
    )


@function(len, (AnySet,))
def _length(kind: AnySet) -> Plan:
    def build(code: Code, members: Value) -> Value:
        builder = code.builder
        words, total = Words(builder, kind, members), cgutils.alloca_once_value(builder, WORD(0))
        with words.each_word() as number:
            count = builder.ctpop(builder.load(words.at(number)))
            builder.store(builder.add(builder.load(total), count), total)
        return builder.load(total)

    return types.int64, build


def _test_for_members(relation: str, kind: AnySet) -> Plan:
    def build(code: Code, members: Value) -> Value:
        builder = code.builder
        words, seen = Words(builder, kind, members), cgutils.alloca_once_value(builder, WORD(0))
        with words.each_word() as number:
            builder.store(builder.or_(builder.load(seen), builder.load(words.at(number))), seen)
        return builder.icmp_unsigned(relation, builder.load(seen), WORD(0))

    return types.boolean, build


function(bool, (AnySet,))(partial(_test_for_members, "!="))
function(op.not_, (AnySet,))(partial(_test_for_members, "=="))


@method(AnySet, "word")
def _word(kind: AnySet, number: types.Type) -> Plan:
    require_whole(number, "a word's number")

    def build(code: Code, members: Value, given: Value) -> Value:
        builder, position = code.builder, as_word(code, number, given)
        words = Words(builder, kind, members)
        is_inside = builder.icmp_unsigned("<", position, words.count)
        word = builder.load(words.at(builder.select(is_inside, position, WORD(0))))
        return builder.select(is_inside, word, WORD(0))

    return types.int64, build


def _require_writable(kind: AnySet) -> None:
    if not kind.writable:
        raise TypingError(_UNCHANGING[kind.home])


def _change(name: str, kind: AnySet, member: types.Type) -> Plan:
    """Where it stops, running the step again in Python gives the cause, with the member."""
    _require_writable(kind)
    require_whole(member)

    def build(code: Code, members: Value, given: Value) -> None:
        builder, number = code.builder, as_word(code, member, given)
        words = Words(builder, kind, members)
        if name == "add":
            may = builder.icmp_unsigned("<", number, builder.extract_value(members, 2))
        else:
            may = words.contains(number) if name == "remove" else words.has_room_for(number)
        if name != "discard":
            with cgutils.if_unlikely(builder, builder.not_(may)):
                code.context.call_conv.return_user_exc(builder, LookupError)
        with cgutils.if_likely(builder, may):
            address, bit = words.place(number)
            word = builder.load(address)
            word = (
                builder.or_(word, bit) if name == "add" else builder.and_(word, builder.not_(bit))
            )
            builder.store(word, address)

    return types.none, build


for _name in ("add", "remove", "discard"):
    method(AnySet, _name)(partial(_change, _name))


@method(AnySet, "clear")
def _clear(kind: AnySet) -> Plan:
    _require_writable(kind)

    def build(code: Code, members: Value) -> None:
        words = Words(code.builder, kind, members)
        with words.each_word() as number:
            code.builder.store(WORD(0), words.at(number))

    return types.none, build


@function(op.getitem, (AnySet, types.Type))
def _refuse_index(kind: AnySet, position: types.Type) -> Plan:
    raise TypingError("a set has no index; use `member in members`, a loop, min or max")
