"""A set or an array that was read from a field keeps its contents when the field is assigned.

Compiled, it points into the state. So before such an assignment, the variables that point at the
field are pointed at a copy of it on the stack.
"""

import dis
from collections.abc import Iterator

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils, ir
from numba.core.errors import TypingError
from numba.core.lowering import Lower

from hcp.model.compiler.dependencies import reach
from hcp.model.compiler.semantics import flow
from hcp.model.compiler.semantics.flow import TypeMap
from hcp.model.compiler.set_type import WORD, IteratorType, SetType
from hcp.model.compiler.state_type import StateType
from hcp.model.protocols import Function

_ARRAY_DATA, _ITERATED_ARRAY = 4, 1  # positions in Numba's structures
_INNER = ("dtype", "source_type", "type", "this", "array_type")


def is_set(kind: types.Type) -> bool:
    """Whether it points at a set of a state that may change."""
    return isinstance(kind, SetType | IteratorType) and kind.writable


def _may_be(kind: types.Type, field: types.Type) -> bool:
    if isinstance(field, SetType):
        return is_set(kind)
    return isinstance(kind, types.Array) and kind.mutable and kind.dtype == field.dtype


def _holds(kind: types.Type, field: types.Type) -> bool:
    inner = [getattr(kind, name, None) for name in _INNER]
    inner += getattr(kind, "source_types", ()) or (
        kind if isinstance(kind, types.BaseTuple) else ()
    )
    parts = [part for part in inner if isinstance(part, types.Type)]
    return _may_be(kind, field) or any(_holds(part, field) for part in parts)


def _noun(field: types.Type) -> str:
    return "a set" if isinstance(field, SetType) else "an array"


def assigned_field(statement: ir.Stmt, kinds: TypeMap) -> types.Type | None:
    """The type of the state's set or array that the statement assigns."""
    if isinstance(statement, ir.SetAttr) and isinstance(kinds[statement.target.name], StateType):
        field = kinds[statement.target.name].kinds[statement.attr]
        return field if isinstance(field, SetType | types.Array) else None
    return None


def updated_array(code: ir.FunctionIR, kinds: TypeMap, value: ir.Inst | None) -> str | None:
    """The field, if the value is such as `state.room -= weight`."""
    if isinstance(value, ir.Expr) and value.op == "inplace_binop":
        read = flow.definition(code, value.lhs)
        is_array = isinstance(kinds[value.lhs.name], types.Array)
        if is_array and isinstance(read, ir.Expr) and read.op == "getattr":
            return read.attr if isinstance(kinds[read.value.name], StateType) else None
    return None


def follows_update(code: ir.FunctionIR, kinds: TypeMap, assignment: ir.Stmt) -> bool:
    """Python ends `state.room -= weight` by giving the field the array that it has already."""
    value = flow.definition(code, assignment.value)
    return assignment.value.is_temp and updated_array(code, kinds, value) == assignment.attr


def assignments(code: ir.FunctionIR, kinds: TypeMap) -> Iterator[ir.SetAttr]:
    for statement in flow.statements(code):
        if assigned_field(statement, kinds) and not follows_update(code, kinds, statement):
            yield statement


def detach_readers(lower: Lower, assignment: ir.Stmt, address: Value, words: Value) -> None:
    builder, field = lower.builder, assigned_field(assignment, lower.fndesc.typemap)
    slots: list[Value] = []
    for name in sorted(flow.live_after(lower.func_ir, assignment)):
        if _holds(kind := lower.typeof(name), field):
            lower._alloca_var(name, kind)
            slots += _pointers(builder, lower.getvar(name), kind, field, assignment.loc)
    if not slots:
        return
    start, size = builder.ptrtoint(address, WORD), builder.mul(words, WORD(8))
    offsets = [builder.sub(builder.ptrtoint(builder.load(slot), WORD), start) for slot in slots]
    reads = [builder.icmp_unsigned("<", offset, size) for offset in offsets]
    is_read = cgutils.false_bit
    for read in reads:
        is_read = builder.or_(is_read, read)
    with builder.if_then(is_read):
        copy = builder.alloca(WORD, words)
        cgutils.raw_memcpy(builder, copy, address, words, 8)
        for slot, offset, read in zip(slots, offsets, reads, strict=True):
            old = builder.load(slot)
            new = cgutils.pointer_add(builder, copy, offset, old.type)
            builder.store(builder.select(read, new, old), slot)


def _pointers(
    builder: IRBuilder, address: Value, kind: types.Type, field: types.Type, place: ir.Loc
) -> Iterator[Value]:
    """Where a variable keeps the addresses that may lie in the field."""
    if _may_be(kind, field):
        yield cgutils.gep_inbounds(builder, address, 0, 0 if is_set(kind) else _ARRAY_DATA)
    elif isinstance(kind, types.BoundFunction):
        yield from _pointers(builder, address, kind.this, field, place)
    elif isinstance(kind, types.ArrayIterator):
        inside = cgutils.gep_inbounds(builder, address, 0, _ITERATED_ARRAY)
        yield from _pointers(builder, inside, kind.array_type, field, place)
    elif isinstance(kind, types.BaseTuple):
        for position, part in enumerate(kind):
            inside = cgutils.gep_inbounds(builder, address, 0, position)
            yield from _pointers(builder, inside, part, field, place)
    elif _holds(kind, field):
        cause = f"{_noun(field)} is assigned while a list or a loop holds one; use a plain variable"
        raise TypingError(cause, loc=place)


def refuse_escapes(code: ir.FunctionIR, kinds: TypeMap, returned: types.Type) -> None:
    """The copy lasts only as long as the call that made it, and its caller does not know of it."""
    for assignment in assignments(code, kinds):
        if _holds(returned, field := assigned_field(assignment, kinds)):
            cause = f"a function that assigns {_noun(field)} cannot return one"
            raise TypingError(cause, loc=assignment.loc)
    states = [kind for kind in kinds.values() if isinstance(kind, StateType) and kind.writable]
    for statement in flow.statements(code) if states else ():
        call = flow.expression(statement, "call")
        if call and isinstance(kinds[call.func.name], types.Dispatcher):
            helpers = [kinds[variable.name] for variable in call.list_vars()]
            helpers = [kind.dispatcher for kind in helpers if isinstance(kind, types.Dispatcher)]
            for name in sorted(_assigned_by(helpers) & states[0].kinds.keys()):
                _refuse_readers(code, kinds, statement, name, states[0].kinds[name])


def _refuse_readers(
    code: ir.FunctionIR, kinds: TypeMap, call: ir.Stmt, name: str, field: types.Type
) -> None:
    if not isinstance(field, SetType | types.Array):
        return
    for held in flow.live_after(code, call) - {call.target.name}:
        origin = field_of(code, kinds, ir.Var(None, held, code.loc))
        if _holds(kinds[held], field) and origin in (None, name):
            cause = f"this call assigns State.{name} while {_noun(field)} read before is in use"
            raise TypingError(f"{cause}; assign it here instead", loc=call.loc)


def _assigned_by(helpers: list[Function]) -> set[str]:
    codes = [function.__code__ for function in reach(helpers).functions]
    for code in codes:
        codes += [part for part in code.co_consts if isinstance(part, type(code))]
    steps = (step for code in codes for step in dis.get_instructions(code))
    return {step.argval for step in steps if step.opname == "STORE_ATTR"}


def field_of(code: ir.FunctionIR, kinds: TypeMap, variable: ir.Var) -> str | None:
    """The field that a variable was read from, or None if that is unknown."""
    value = flow.definition(code, variable)
    while isinstance(value, ir.Expr) and value.op in ("getiter", "getattr"):
        if value.op == "getattr" and isinstance(kinds[value.value.name], StateType):
            return value.attr
        value = flow.definition(code, value.value)
    return None
