"""How an entry turns the engine's addresses into states, views and arrays, and back."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic

from hcp.model.compiler.set_type import WORD
from hcp.model.compiler.state_type import store_word
from hcp.model.compiler.view_type import make_array


@intrinsic
def state_at(typing: Any, kind: Any, address: Any, set_words: Any, set_size: Any) -> Any:
    def build(context: Any, builder: Any, call: Any, args: Any) -> Any:
        words = builder.inttoptr(args[1], WORD.as_pointer())
        return cgutils.make_anonymous_struct(builder, [words, args[2], args[3]])

    return kind.instance_type(kind, types.int64, types.int64, types.int64), build


@intrinsic
def view_at(typing: Any, kind: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, call: Any, args: Any) -> Any:
        return builder.inttoptr(args[1], WORD.as_pointer())

    return kind.instance_type(kind, types.int64), build


@intrinsic
def array_at(typing: Any, kind: Any, address: Any, shape: Any) -> Any:
    def build(context: Any, builder: Any, call: Any, args: Any) -> Any:
        lengths = cgutils.unpack_tuple(builder, args[2])
        return make_array(context, builder, call.return_type, args[1], lengths)

    return kind.instance_type(kind, types.int64, types.UniTuple(types.int64, len(shape))), build


@intrinsic
def copy_words(typing: Any, target: Any, source: Any, count: Any) -> Any:
    def build(context: Any, builder: Any, call: Any, args: Any) -> None:
        target, source = (builder.inttoptr(address, WORD.as_pointer()) for address in args[:2])
        cgutils.raw_memcpy(builder, target, source, args[2], 8, align=8)

    return types.void(types.int64, types.int64, types.int64), build


@intrinsic
def store_number(typing: Any, address: Any, number: Any) -> Any:
    """Stores an int64 or a float64, whichever suits the number. Returns 1 for a float."""
    if not isinstance(number, types.Integer | types.Float | types.Boolean):
        raise TypingError(f"it must return a number on every path, not {number}")
    kind = types.float64 if isinstance(number, types.Float) else types.int64

    def build(context: Any, builder: Any, call: Any, args: Any) -> Any:
        store_word(builder, args[1], kind, builder.inttoptr(args[0], WORD.as_pointer()))
        return WORD(int(kind == types.float64))

    return types.int64(types.int64, kind), build


@intrinsic
def returns_float(typing: Any, hook: Any, arguments: Any) -> Any:
    """1 or 0, without calling the hook."""
    result = typing.resolve_function_type(hook, tuple(arguments), {}).return_type
    answer = WORD(int(isinstance(result, types.Float)))
    return types.int64(hook, arguments), lambda *_: answer


@intrinsic
def truth(typing: Any, answer: Any) -> Any:
    """A missing `return` must not pass for False."""
    if not isinstance(answer, types.Boolean | types.Integer):
        raise TypingError(f"it must return True or False on every path, not {answer}")
    return types.boolean(types.boolean), lambda context, builder, call, args: args[0]
