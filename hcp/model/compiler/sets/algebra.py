"""Operators between sets, and sums over one. They take sets of a fixed width."""

import operator as op
from collections.abc import Callable
from functools import cache, partial

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.typing import Context
from numba.extending import intrinsic

from hcp.model.compiler.set_type import NEEDS_WIDTH, WORD, AnySet, ComputedSet, Intrinsic
from hcp.model.compiler.sets.declaring import Code, Plan, function, method
from hcp.model.compiler.sets.words import (
    Words,
    as_set,
    as_word,
    bits_of,
    holding,
    is_empty,
    require_whole,
)
from hcp.model.protocols import Function

_Operation = Callable[[IRBuilder, Value, Value], Value]
_OVERFLOW = "an integer overflows 64 bits; use floats or smaller units"
_PAIRS = (AnySet, AnySet), (AnySet, types.Type), (types.Type, AnySet)


def _without(builder: IRBuilder, ours: Value, theirs: Value) -> Value:
    return builder.and_(ours, builder.not_(theirs))


def _is_subset(builder: IRBuilder, ours: Value, theirs: Value) -> Value:
    return is_empty(builder, _without(builder, ours, theirs))


def _differs(builder: IRBuilder, ours: Value, theirs: Value) -> Value:
    return builder.not_(is_empty(builder, builder.xor(ours, theirs)))


def _is_proper_subset(builder: IRBuilder, ours: Value, theirs: Value) -> Value:
    return builder.and_(_is_subset(builder, ours, theirs), _differs(builder, ours, theirs))


def _binary(operation: _Operation, gives_set: bool, left: types.Type, right: types.Type) -> Plan:
    """A literal such as `{one}` is typed here, and then becomes a computed set; see literals."""
    computed = (left if isinstance(left, AnySet) else right).computed
    for kind in (left, right):
        if not isinstance(kind, AnySet | types.Set):
            raise TypingError(
                f"a set goes with another set, not with {kind}; write {{member}} for one"
            )

    def build(code: Code, ours: Value, theirs: Value) -> Value:
        builder = code.builder
        result = operation(builder, bits_of(builder, left, ours), bits_of(builder, right, theirs))
        return as_set(builder, result) if gives_set else result

    return computed if gives_set else types.boolean, build


def _equality(wanted: bool, left: types.Type, right: types.Type) -> Plan:
    if not (isinstance(left, AnySet) and isinstance(right, AnySet)):
        return _binary(_differs, False, left, right)

    def build(code: Code, ours: Value, theirs: Value) -> Value:  # for sets of any width
        builder = code.builder
        words, others = Words(builder, left, ours), Words(builder, right, theirs)
        seen = cgutils.alloca_once_value(builder, WORD(0))
        with words.each_word() as number:
            change = builder.xor(builder.load(words.at(number)), builder.load(others.at(number)))
            builder.store(builder.or_(builder.load(seen), change), seen)
        return builder.icmp_unsigned("==" if wanted else "!=", builder.load(seen), WORD(0))

    return types.boolean, build


_COMBINATIONS: dict[tuple[object, object], _Operation] = {
    (op.or_, op.ior): IRBuilder.or_,
    (op.and_, op.iand): IRBuilder.and_,
    (op.xor, op.ixor): IRBuilder.xor,
    (op.sub, op.isub): _without,
}
_COMPARISONS: dict[object, _Operation] = {
    op.le: _is_subset,
    op.lt: _is_proper_subset,
    op.ge: lambda builder, ours, theirs: _is_subset(builder, theirs, ours),
    op.gt: lambda builder, ours, theirs: _is_proper_subset(builder, theirs, ours),
}
for _operators, _operation in _COMBINATIONS.items():
    for _operator in _operators:
        function(_operator, *_PAIRS)(partial(_binary, _operation, True))
for _operator, _operation in _COMPARISONS.items():
    function(_operator, *_PAIRS)(partial(_binary, _operation, False))
function(op.eq, (AnySet, AnySet), (AnySet, types.Set), (types.Set, AnySet))(
    partial(_equality, True)
)
function(op.ne, (AnySet, AnySet), (AnySet, types.Set), (types.Set, AnySet))(
    partial(_equality, False)
)


@method(AnySet, "isdisjoint")
def _is_disjoint(kind: AnySet, other: types.Type) -> Plan:
    return _binary(
        lambda builder, *both: is_empty(builder, builder.and_(*both)), False, kind, other
    )


@method(AnySet, "copy")
def _copy(kind: AnySet) -> Plan:
    return kind.computed, lambda code, members: code.context.cast(
        code.builder, members, kind, kind.computed
    )


@method(AnySet, "sum")
def _sum(kind: AnySet, values: types.Type) -> Plan:
    is_vector = isinstance(values, types.Array) and values.ndim == 1
    if not (is_vector and isinstance(values.dtype, types.Integer | types.Float | types.Boolean)):
        raise TypingError(f"sum takes an array with a number for each member, not {values}")
    if not kind.width:
        raise TypingError(NEEDS_WIDTH)
    result = types.float64 if isinstance(values.dtype, types.Float) else types.int64

    def build(code: Code, members: Value, given: Value) -> Value:
        context, builder = code
        array = context.make_array(values)(context, builder, given)
        total = cgutils.alloca_once_value(builder, context.get_constant(result, 0))
        with Words(builder, kind, members).each_member() as member:
            address = cgutils.get_item_pointer(
                context, builder, values, array, [member], boundscheck=context.enable_boundscheck
            )
            value = context.unpack_value(builder, values.dtype, address)
            value = context.cast(builder, value, values.dtype, result)
            builder.store(_added(code, builder.load(total), value), total)
        return builder.load(total)

    return result, build


def _added(code: Code, total: Value, value: Value) -> Value:
    builder = code.builder
    if total.type != WORD:
        return builder.fadd(total, value)
    if not code.is_guarded:
        return builder.add(total, value)
    pair = builder.sadd_with_overflow(total, value)
    code.stop_if(builder.extract_value(pair, 1), _OVERFLOW)
    return builder.extract_value(pair, 0)


@cache
def set_of(width: int) -> Function:
    """A compiled function that makes a set of the integers that it is given."""

    @intrinsic
    def make(typing: Context, *given: types.Type) -> Intrinsic:
        if not width:
            raise TypingError(NEEDS_WIDTH)
        computed = ComputedSet("computed", width)
        for kind in given:
            require_whole(kind)

        def build(context: object, builder: IRBuilder, _: object, args: list[Value]) -> Value:
            code, numbers = Code(context, builder), cgutils.unpack_tuple(builder, args[0])
            return holding(code, computed, list(map(partial(as_word, code), given, numbers)))

        return computed(types.StarArgTuple.from_types(given)), build

    return make


@cache
def constructor(width: int) -> Function:
    """The source of what stands for `hcp.Set` in compiled code."""
    make = set_of(width)

    def new_set(size: int, members: range | None = None) -> object:
        result = make()
        if members is not None:
            for member in members:
                if not 0 <= member < size:
                    raise IndexError
                result |= make(member)
        return result

    return new_set
