"""Refusing the uses of a set in which compiled code, or the author, would miss a change."""

from collections import defaultdict

from numba import types
from numba.core import ir
from numba.core.errors import TypingError
from numba.core.ir_utils import build_definitions

from hcp.model.compiler.dependencies import reach
from hcp.model.compiler.semantics import aliasing, flow
from hcp.model.compiler.semantics.flow import TypeMap
from hcp.model.compiler.set_type import AnySet, ComputedSet
from hcp.model.compiler.sets.members import CHANGING
from hcp.model.compiler.state_type import StateType

_MIXED = "a state's own set on one path, and another set on another; add .copy() to the state's"


def refuse_stale(code: ir.FunctionIR, kinds: TypeMap) -> None:
    """A variable that is a field on one path and a computed set on another holds a copy of it.

    Python would see the field's later changes through it.
    """
    if not any(map(aliasing.is_set, kinds.values())):
        return
    code._definitions = build_definitions(code.blocks)
    copies = _copies(code, kinds)
    for statement in flow.statements(code):
        if (cast := flow.expression(statement, "cast")) and statement.target.name in copies:
            if aliasing.is_set(kinds[cast.value.name]) or cast.value.name in copies:
                raise TypingError(f"this function returns {_MIXED}", loc=statement.loc)
        elif copies and (changed := _changed_by(code, kinds, statement)):
            for name in flow.live_after(code, statement) & copies.keys():
                if changed & copies[name] or None in changed | copies[name]:
                    cause = f"this changes a set while a variable holds {_MIXED}"
                    raise TypingError(cause, loc=statement.loc)


def _copies(code: ir.FunctionIR, kinds: TypeMap) -> dict[str, set[str | None]]:
    """The fields of which each variable may be a copy. None stands for any."""
    copies: dict[str, set[str | None]] = defaultdict(set)
    moves = [
        (statement.target.name, cast.value if cast else statement.value)
        for statement in flow.statements(code)
        if isinstance(statement, ir.Assign)
        and isinstance(kinds.get(statement.target.name), ComputedSet)
        and ((cast := flow.expression(statement, "cast")) or isinstance(statement.value, ir.Var))
    ]
    for _ in moves:
        for target, source in moves:
            if aliasing.is_set(kinds[source.name]):
                copies[target].add(aliasing.field_of(code, kinds, source))
            elif source.name in copies:
                copies[target] |= copies[source.name]
    return copies


def _changed_by(code: ir.FunctionIR, kinds: TypeMap, statement: ir.Stmt) -> set[str | None]:
    if not (call := flow.expression(statement, "call")):
        return set()
    callee = kinds[call.func.name]
    if isinstance(callee, types.BoundFunction) and isinstance(callee.this, AnySet):
        changes = callee.typing_key[1] in CHANGING
        return {aliasing.field_of(code, kinds, call.func)} if changes else set()
    given = [kinds[variable.name] for variable in call.list_vars()]
    helpers = [kind.dispatcher for kind in given if isinstance(kind, types.Dispatcher)]
    is_lent = any(isinstance(kind, StateType | AnySet) and kind.writable for kind in given)
    return {None} if is_lent and set(CHANGING) & set(reach(helpers).names) else set()


def refuse_lost_updates(code: ir.FunctionIR, kinds: TypeMap) -> None:
    """`members -= gone` makes a new set, so a helper cannot change its caller's in that way."""
    updates, sources, used = [], defaultdict[str, list[str]](list), set[str]()
    for statement in flow.statements(code):
        read = [variable.name for variable in statement.list_vars()]
        update = flow.expression(statement, "inplace_binop")
        if isinstance(statement, ir.Assign):
            read.remove(statement.target.name)
        if update and isinstance(kinds[update.lhs.name], AnySet):
            updates.append(statement)
        elif not flow.expression(statement, "phi") and not flow.is_copy(statement):
            used.update(read)
            continue
        sources[statement.target.name] += read
    while updates and (more := {source for name in used for source in sources[name]} - used):
        used |= more
    for statement in updates:
        if statement.target.name not in used:
            cause = "this makes a new set, which nothing uses; to change a state, assign its field"
            raise TypingError(cause, loc=statement.loc)
