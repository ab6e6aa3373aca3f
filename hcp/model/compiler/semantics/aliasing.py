"""A set that was read from a field keeps its members when the field is given another set.

A compiled set points into the state. So before such an assignment, the variables that point at the
field are pointed at a copy of it on the stack.
"""

import dis
from collections.abc import Iterator

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils, ir
from numba.core.analysis import compute_cfg_from_blocks, compute_live_map, compute_use_defs
from numba.core.errors import TypingError
from numba.core.lowering import Lower

from hcp.model.compiler.dependencies import reach
from hcp.model.compiler.semantics import flow
from hcp.model.compiler.semantics.flow import TypeMap
from hcp.model.compiler.set_type import ITERATOR, WORD, SetType
from hcp.model.compiler.state_type import StateType
from hcp.model.protocols import Function


def is_set(kind: types.Type) -> bool:
    return isinstance(kind, SetType) or kind == ITERATOR


def _holds_set(kind: types.Type) -> bool:
    inner = [getattr(kind, name, None) for name in ("dtype", "source_type", "type", "this")]
    inner += getattr(kind, "source_types", ()) or (
        kind if isinstance(kind, types.BaseTuple) else ()
    )
    return is_set(kind) or any(_holds_set(part) for part in inner if isinstance(part, types.Type))


def assignments(code: ir.FunctionIR, kinds: TypeMap) -> Iterator[ir.SetAttr]:
    for statement in flow.statements(code):
        if isinstance(statement, ir.SetAttr) and is_set(kinds[statement.value.name]):
            yield statement


def detach_readers(lower: Lower, assignment: ir.Stmt) -> None:
    builder, state = lower.builder, lower.loadvar(assignment.target.name)
    field = lower.typeof(assignment.target.name).address(builder, state, assignment.attr)
    slots: list[Value] = []
    for name in sorted(_live_after(lower.func_ir, assignment)):
        if _holds_set(kind := lower.typeof(name)):
            lower._alloca_var(name, kind)
            slots += _pointers(builder, lower.getvar(name), kind, assignment.loc)
    if not slots:
        return
    reads = [builder.icmp_unsigned("==", builder.load(slot), field) for slot in slots]
    is_read = cgutils.false_bit
    for read in reads:
        is_read = builder.or_(is_read, read)
    with builder.if_then(is_read):
        words = builder.extract_value(state, 1)
        copy = builder.alloca(WORD, words)
        cgutils.raw_memcpy(builder, copy, field, words, 8)
        for slot, read in zip(slots, reads, strict=True):
            builder.store(builder.select(read, copy, builder.load(slot)), slot)


def _pointers(
    builder: IRBuilder, address: Value, kind: types.Type, place: ir.Loc
) -> Iterator[Value]:
    """Where a variable keeps the addresses of its sets."""
    if is_set(kind):
        yield cgutils.gep_inbounds(builder, address, 0, 0)
    elif isinstance(kind, types.BoundFunction):
        yield from _pointers(builder, address, kind.this, place)
    elif isinstance(kind, types.BaseTuple):
        for position, part in enumerate(kind):
            inside = cgutils.gep_inbounds(builder, address, 0, position)
            yield from _pointers(builder, inside, part, place)
    elif _holds_set(kind):
        cause = "a set is assigned while a list or a loop holds sets; use a plain variable"
        raise TypingError(cause, loc=place)


def _live_after(code: ir.FunctionIR, statement: ir.Stmt) -> set[str]:
    graph, uses = compute_cfg_from_blocks(code.blocks), compute_use_defs(code.blocks)
    at_entry = compute_live_map(graph, code.blocks, uses.usemap, uses.defmap)
    for label, block in code.blocks.items():
        live = {name for following, _ in graph.successors(label) for name in at_entry[following]}
        for later in reversed(block.body):
            if later is statement:
                return live
            if isinstance(later, ir.Assign):
                live.discard(later.target.name)
                value = later.value
                read = value.list_vars() if isinstance(value, ir.Expr) else [value]
            else:
                read = later.list_vars()
            live.update(variable.name for variable in read if isinstance(variable, ir.Var))
    return set()


def refuse_escapes(code: ir.FunctionIR, kinds: TypeMap, returned: types.Type) -> None:
    """The copy lasts only as long as the call that made it, and its caller does not know of it."""
    for assignment in assignments(code, kinds) if _holds_set(returned) else ():
        raise TypingError("a function that assigns a set cannot return one", loc=assignment.loc)
    states = [kind for kind in kinds.values() if isinstance(kind, StateType) and kind.writable]
    for statement in flow.statements(code) if states else ():
        call = flow.expression(statement, "call")
        if not call or not isinstance(kinds[call.func.name], types.Dispatcher):
            continue
        helpers = [kinds[variable.name] for variable in call.list_vars()]
        helpers = [kind.dispatcher for kind in helpers if isinstance(kind, types.Dispatcher)]
        assigned = {name for name in _assigned_by(helpers) if is_set(states[0].kinds.get(name))}
        for name in _live_after(code, statement) - {statement.target.name} if assigned else ():
            if _holds_set(kinds[name]) and _field_of(code, name, states[0]) in (None, *assigned):
                cause = f"this call assigns State.{min(assigned)} while a set read before is in use"
                raise TypingError(f"{cause}; assign it here instead", loc=statement.loc)


def _assigned_by(helpers: list[Function]) -> set[str]:
    codes = [function.__code__ for function in reach(helpers).functions]
    for code in codes:
        codes += [part for part in code.co_consts if isinstance(part, type(code))]
    steps = (step for code in codes for step in dis.get_instructions(code))
    return {step.argval for step in steps if step.opname == "STORE_ATTR"}


def _field_of(code: ir.FunctionIR, name: str, state: StateType) -> str | None:
    value = flow.definition(code, ir.Var(None, name, code.loc))
    while isinstance(value, ir.Expr) and value.op in ("getiter", "getattr"):
        if value.op == "getattr" and value.attr in state.kinds:
            return value.attr
        value = flow.definition(code, value.value)
    return None
