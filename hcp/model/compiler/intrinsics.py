"""How an entry turns the engine's addresses into states, views and arrays, and back."""

from collections.abc import Sequence

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.errors import TypingError
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

from hcp.model.compiler.frame import DATA, SET_SIZE, SET_WORDS, STATE_WORDS
from hcp.model.compiler.set_type import WORD, AnySet, Intrinsic
from hcp.model.compiler.state_type import store_word
from hcp.model.compiler.view_type import fixed_word, make_array
from hcp.model.layout import FIRST_FIELD, STAGE


@intrinsic
def state_at(
    typing: Context, kind: types.TypeRef, address: types.Type, frame: types.Type
) -> Intrinsic:
    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        sizes = [fixed_word(builder, args[2], word) for word in (SET_WORDS, SET_SIZE)]
        words = builder.inttoptr(args[1], WORD.as_pointer())
        data = builder.inttoptr(fixed_word(builder, args[2], DATA), WORD.as_pointer())
        return cgutils.make_anonymous_struct(builder, [words, *sizes, data])

    return kind.instance_type(kind, types.int64, frame), build


@intrinsic
def state_words(typing: Context, kind: types.TypeRef, frame: types.Type) -> Intrinsic:
    """A constant where it can be, so that a state is copied without a loop."""
    layout, width = kind.instance_type.layout, kind.instance_type.width
    sets = sum(field.kind == "set" for field in layout.fields)

    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        if layout.arrays or (sets and not width):
            return fixed_word(builder, args[1], STATE_WORDS)
        return WORD(FIRST_FIELD + len(layout.fields) + sets * (width - 1))

    return types.int64(kind, frame), build


@intrinsic
def action_set(typing: Context, answer: types.Type) -> Intrinsic:
    if not isinstance(answer, AnySet):
        raise TypingError(f"with three parameters, it must return an hcp.Set, not {answer}")
    return answer(answer), lambda context, builder, call, args: args[0]


@intrinsic
def view_at(typing: Context, kind: types.TypeRef, address: types.Type) -> Intrinsic:
    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        return builder.inttoptr(args[1], WORD.as_pointer())

    return kind.instance_type(kind, types.int64), build


@intrinsic
def array_at(
    typing: Context, kind: types.TypeRef, address: types.Type, shape: types.Type
) -> Intrinsic:
    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        lengths = cgutils.unpack_tuple(builder, args[2])
        return make_array(context, builder, call.return_type, args[1], lengths)

    return kind.instance_type(kind, types.int64, types.UniTuple(types.int64, len(shape))), build


@intrinsic
def copy_words(
    typing: Context, target: types.Type, source: types.Type, count: types.Type
) -> Intrinsic:
    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> None:
        target, source = (builder.inttoptr(address, WORD.as_pointer()) for address in args[:2])
        pair = ir.VectorType(WORD, 2).as_pointer()

        def move(offset: Value) -> None:
            words = builder.load(builder.bitcast(builder.gep(source, [offset]), pair), align=8)
            builder.store(words, builder.bitcast(builder.gep(target, [offset]), pair), align=8)

        # A state has two words at least, but too few for memcpy to pay.
        last = builder.sub(args[2], WORD(2))
        with cgutils.for_range_slice(builder, WORD(STAGE), last, WORD(2)) as (offset, _):
            move(offset)
            nothing = ir.FunctionType(ir.VoidType(), [])
            builder.asm(nothing, "", "", [], side_effect=True)  # or LLVM would call it after all
        move(last)

    return types.void(types.int64, types.int64, types.int64), build


@intrinsic
def store_number(typing: Context, address: types.Type, number: types.Type) -> Intrinsic:
    """Stores an int64 or a float64, whichever suits the number. Returns 1 for a float."""
    _demand_number(number)
    kind = types.float64 if isinstance(number, types.Float) else types.int64

    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        store_word(builder, args[1], kind, builder.inttoptr(args[0], WORD.as_pointer()))
        return WORD(int(kind == types.float64))

    return types.int64(types.int64, kind), build


@intrinsic
def zero_of(typing: Context, hook: types.Type, arguments: types.Type) -> Intrinsic:
    """A float if the hook returns one, or else an integer, without calling the hook."""
    result = typing.resolve_function_type(hook, tuple(arguments), {}).return_type
    kind = types.float64 if isinstance(result, types.Float) else types.int64
    return kind(hook, arguments), lambda context, *_: context.get_constant(kind, 0)


@intrinsic
def is_float(typing: Context, number: types.Type) -> Intrinsic:
    answer = WORD(int(isinstance(number, types.Float)))
    return types.int64(number), lambda *_: answer


@intrinsic
def number_like(typing: Context, zero: types.Type, number: types.Type) -> Intrinsic:
    """The number, with the type of `zero`."""
    _demand_number(number)
    return zero(zero, zero), lambda context, builder, call, args: args[1]


@intrinsic
def add(typing: Context, one: types.Type, other: types.Type) -> Intrinsic:
    """Of two numbers of one type. Integers stop at their limit, which the engine refuses."""

    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        if isinstance(one, types.Float):
            return builder.fadd(*args)
        kind = ir.FunctionType(WORD, [WORD, WORD])
        return builder.call(builder.module.declare_intrinsic("llvm.sadd.sat", [WORD], kind), args)

    return one(one, one), build


@intrinsic
def action_or_minus_one(typing: Context, answer: types.Type) -> Intrinsic:
    """-1 stands for None."""
    maybe = types.Optional(types.int64)
    given = answer.type if isinstance(answer, types.Optional) else answer
    if not isinstance(given, types.Integer | types.NoneType):
        raise TypingError(f"it must return an action or None, not {given}")

    def build(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        optional = context.make_helper(builder, maybe, args[0])
        return builder.select(cgutils.as_bool_bit(builder, optional.valid), optional.data, WORD(-1))

    return types.int64(maybe), build


@intrinsic
def truth(typing: Context, answer: types.Type) -> Intrinsic:
    """A missing `return` must not pass for False."""
    if not isinstance(answer, types.Boolean | types.Integer):
        raise TypingError(f"it must return True or False on every path, not {answer}")
    return types.boolean(types.boolean), lambda context, builder, call, args: args[0]


def _demand_number(number: types.Type) -> None:
    if not isinstance(number, types.Integer | types.Float | types.Boolean):
        raise TypingError(f"it must return a number on every path, not {number}")
