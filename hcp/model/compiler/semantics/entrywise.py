"""Arithmetic on the entries of a state's array."""

import operator as op

from llvmlite.ir import Value
from numba import types
from numba.core import cgutils

from hcp.model.compiler.semantics.arithmetic import Arithmetic, Number
from hcp.model.compiler.set_type import WORD
from hcp.model.compiler.sets.declaring import Code


def updated(code: Code, name: str, old: Value, number: Value) -> Value:
    """`name` is add, sub or mul."""
    if old.type == WORD and code.is_guarded:
        both = Number(old, types.int64), Number(number, types.int64)
        return Arithmetic(code.builder, code.stop_if).binary(getattr(op, name), *both, None)
    return getattr(code.builder, name if old.type == WORD else f"f{name}")(old, number)


def reduced(code: Code, name: str, kind: types.Array, value: Value) -> Value:
    """`name` is sum, min or max. Numba's own call into its runtime to flatten the array."""
    context, builder = code
    array = context.make_array(kind)(context, builder, value)
    if name != "sum":
        is_empty = builder.icmp_signed("==", array.nitems, WORD(0))
        code.stop_if(is_empty, "ValueError: an empty array has no min or max")
    start = context.get_constant(kind.dtype, 0) if name == "sum" else builder.load(array.data)
    result, relation = cgutils.alloca_once_value(builder, start), "<" if name == "min" else ">"
    with cgutils.for_range(builder, array.nitems) as loop:
        old, number = builder.load(result), builder.load(builder.gep(array.data, [loop.index]))
        if name == "sum":
            new = updated(code, "add", old, number)
        elif old.type == WORD:
            new = builder.select(builder.icmp_signed(relation, number, old), number, old)
        else:  # a nan wins, as in NumPy
            is_nan = builder.fcmp_unordered("uno", number, number)
            wins = builder.or_(is_nan, builder.fcmp_ordered(relation, number, old))
            new = builder.select(wins, number, old)
        builder.store(new, result)
    return builder.load(result)
