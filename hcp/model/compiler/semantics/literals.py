"""In `members | {one}`, the braces make a computed set. Numba's own sets would allocate."""

from numba import types
from numba.core import ir
from numba.core.errors import TypingError
from numba.core.ir_utils import build_definitions

from hcp.model.compiler.semantics import flow
from hcp.model.compiler.semantics.flow import TypeMap
from hcp.model.compiler.set_type import AnySet
from hcp.model.compiler.sets.algebra import set_of

_NOT_PLAIN = "beside an hcp.Set, write {member} in place, or else hcp.Set(size, members)"


def replace_literals(code: ir.FunctionIR, kinds: TypeMap) -> bool:
    """Whether there were any."""
    widths: dict[str, int] = {}
    for statement in flow.statements(code):
        operands = _operands(statement, kinds)
        for ours, theirs in (operands, operands[::-1]) if len(operands) == 2 else ():
            partner = getattr(kinds[ours.name], "this", kinds[ours.name])
            if isinstance(partner, AnySet) and isinstance(kinds[theirs.name], types.Set):
                if not _is_literal(code, theirs):
                    raise TypingError(_NOT_PLAIN, loc=statement.loc)
                widths[theirs.name] = partner.width
    if not widths:
        return False
    for block in code.blocks.values():
        body: list[ir.Stmt] = []
        for statement in block.body:
            if isinstance(statement, ir.Assign) and statement.target.name in widths:
                make, items = set_of(widths[statement.target.name]), statement.value.items
                statement.value = flow.call(make, items[::-1], block, body, statement.loc)
            body.append(statement)
        block.body = body
    code._definitions = build_definitions(code.blocks)
    return True


def _operands(statement: ir.Stmt, kinds: TypeMap) -> list[ir.Var]:
    if value := flow.expression(statement, "binop", "inplace_binop"):
        return [value.lhs, value.rhs]
    call = flow.expression(statement, "call")
    if call and isinstance(kinds[call.func.name], types.BoundFunction):
        return [call.func, *call.args]
    return []


def _is_literal(code: ir.FunctionIR, variable: ir.Var) -> bool:
    """Python builds three constants or more by updating an empty set."""
    (value, *others) = code._definitions[variable.name]
    is_built = isinstance(value, ir.Expr) and value.op == "build_set"
    return is_built and bool(value.items) and variable.is_temp and not others
