"""Changes to a user's function that make Numba choose the types that Python would."""

import operator as op
from collections.abc import Sequence

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import ir
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.base import BaseContext
from numba.core.ir_utils import build_definitions
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

from hcp.model.compiler.dependencies import names_in
from hcp.model.compiler.semantics import flow
from hcp.model.compiler.semantics.flow import TypeMap
from hcp.model.compiler.set_type import Intrinsic
from hcp.model.faults import Departure
from hcp.model.protocols import Function

_BITWISE = (op.lshift, op.rshift, op.and_, op.or_, op.xor)
_WIDENING = (op.add, op.sub, op.mul, op.truediv, op.floordiv, op.mod, op.pow, op.neg, *_BITWISE)


def spell_out_powers(code: ir.FunctionIR) -> None:
    """`pow(a, b)` becomes `a ** b`, so that one rule covers both."""
    for statement in flow.statements(code):
        call = flow.expression(statement, "call")
        if call and len(call.args) == 2 and flow.constant(code, call.func) is pow:
            statement.value = ir.Expr.binop(op.pow, *call.args, call.loc)
    code._definitions = build_definitions(code.blocks)


def retype(code: ir.FunctionIR, kinds: TypeMap) -> bool:
    """Converts the operands whose type would give the wrong result. Whether there were any."""
    changed, widens = False, "uint64" not in names_in(code.func_id.code)
    for block in code.blocks.values():
        body: list[ir.Stmt] = []
        for statement in block.body:
            if value := flow.expression(statement, "binop", "inplace_binop", "unary"):
                sides = ["value"] if value.op == "unary" else ["lhs", "rhs"]
                for side, kind in zip(sides, _conversions(code, kinds, value, widens), strict=True):
                    if kind:
                        operand = getattr(value, side)
                        setattr(value, side, flow.call(kind, [operand], block, body, value.loc))
                        changed = True
            body.append(statement)
        block.body = body
    code._definitions = build_definitions(code.blocks)
    return changed


def _conversions(
    code: ir.FunctionIR, kinds: TypeMap, value: ir.Expr, widens: bool
) -> list[types.Type | None]:
    operator, operands = flow.operation(value)
    given = [types.unliteral(kinds[operand.name]) for operand in operands]
    if not all(isinstance(kind, types.Integer | types.Float | types.Boolean) for kind in given):
        return [None] * len(given)
    if operator is op.invert:  # on NumPy's booleans it means "not"
        is_python = given[0] == types.boolean and _is_plain(code, kinds, operands[0])
        return [types.int64 if is_python else None]
    if operator is op.pow and not isinstance(given[0], types.Float):
        is_unit = flow.whole_constant(code, operands[0]) in (1, -1)
        if flow.is_negated(code, operands[1]) and not is_unit:
            return [types.float64, None]
    if operator not in _WIDENING:
        return [None] * len(given)
    narrow = (
        (types.uint8, types.uint16, types.uint32) if widens and types.uint64 not in given else ()
    )
    wider = {types.float32: types.float64} | dict.fromkeys(narrow, types.int64)
    return [wider.get(kind) for kind in given]


def _is_plain(code: ir.FunctionIR, kinds: TypeMap, variable: ir.Var) -> bool:
    """Whether Python would surely have a number of its own here, and not one of NumPy's."""
    value = flow.definition(code, variable)
    if isinstance(value, ir.Const | ir.Global | ir.FreeVar):
        return type(value.value) in (bool, int, float)
    if isinstance(value, ir.Arg):  # an action
        return code.func_id.func_name in ("is_valid", "transition", "is_dominated")
    if not isinstance(value, ir.Expr):
        return False
    if value.op in ("static_getitem", "exhaust_iter", "build_tuple"):  # as in `a, b = c, d`
        is_array = any(isinstance(kinds[part.name], types.Array) for part in value.list_vars())
        return not is_array and all(_is_plain(code, kinds, part) for part in value.list_vars())
    if value.op == "call":
        return flow.constant(code, value.func) in (bool, int, float, len)
    if value.op in ("binop", "inplace_binop", "unary"):
        operator, operands = flow.operation(value)
        return operator in (op.not_, op.contains) or all(
            _is_plain(code, kinds, operand) for operand in operands
        )
    return value.op == "getattr"


def guard_unassigned(code: ir.FunctionIR) -> None:
    """Numba reads a variable that has not been assigned as 0. Each doubtful one gets a flag."""
    doubtful = _doubtful_reads(code)
    first = code.blocks[min(code.blocks)]
    names = sorted({name for names in doubtful.values() for name in names})
    flags = {name: first.scope.redefine(f"{name}_is_assigned", code.loc) for name in names}
    for block in code.blocks.values():
        body = [_set(flag, False, code.loc) for flag in flags.values() if block is first]
        for statement in block.body:
            for name in doubtful.get(id(statement), ()):
                cause = f"UnboundLocalError: {name.partition('.')[0]} is read before it is assigned"
                require = _requirement(Departure.describe(cause, code, statement.loc))
                flow.call(require, [flags[name]], block, body, statement.loc)
            body.append(statement)
            if isinstance(statement, ir.Assign) and statement.target.name in flags:
                body.append(_set(flags[statement.target.name], True, statement.loc))
        block.body = body
    code._definitions = build_definitions(code.blocks)


def _set(flag: ir.Var, value: bool, place: ir.Loc) -> ir.Assign:
    return ir.Assign(ir.Const(value, place, use_literal_type=False), flag, place)


def _doubtful_reads(code: ir.FunctionIR) -> dict[int, list[str]]:
    """For each statement, the variables that it reads and that some path has not assigned."""
    graph = compute_cfg_from_blocks(code.blocks)
    assigns = {
        label: {statement.target.name for statement in block.find_insts(ir.Assign)}
        for label, block in code.blocks.items()
    }
    own = {name for names in assigns.values() for name in names if not name.startswith("$")}
    lacking = {label: set[str]() for label in code.blocks} | {min(code.blocks): set(own)}
    waiting = [min(code.blocks)]
    while waiting:
        label = waiting.pop()
        for following, _ in graph.successors(label):
            if more := lacking[label] - assigns[label] - lacking[following]:
                lacking[following] |= more
                waiting.append(following)
    doubtful = {}
    for label, block in code.blocks.items():
        for statement in block.body:
            read = [variable.name for variable in statement.list_vars()]
            target = statement.target.name if isinstance(statement, ir.Assign) else None
            if target:
                read.remove(target)
            doubtful[id(statement)] = sorted(lacking[label].intersection(read))
            lacking[label].discard(target)  # type: ignore[arg-type]
    return doubtful


def _requirement(arguments: tuple[object, ...]) -> Function:
    @intrinsic
    def require(typing: Context, is_assigned: types.Type) -> Intrinsic:
        def build(
            context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
        ) -> Value:
            with builder.if_then(builder.not_(args[0]), likely=False):
                context.call_conv.return_user_exc(builder, Departure, arguments)
            return context.get_dummy_value()

        return types.void(types.boolean), build

    return require
