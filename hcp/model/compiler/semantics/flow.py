"""A model's functions as Numba's intermediate code, and where the values in it come from."""

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core import ir
from numba.core.analysis import compute_cfg_from_blocks, compute_live_map, compute_use_defs

Operator = Callable[..., object]  # a function of the operator module
TypeMap = Mapping[str, types.Type]  # by the name of a variable
UNKNOWN = object()


def statements(code: ir.FunctionIR) -> Iterator[ir.Stmt]:
    for label in sorted(code.blocks):
        yield from code.blocks[label].body


def expression(statement: ir.Stmt, *kinds: str) -> ir.Expr | None:
    """The right-hand side of an assignment, if it is of one of these kinds."""
    value = statement.value if isinstance(statement, ir.Assign) else None
    return value if isinstance(value, ir.Expr) and value.op in kinds else None


def is_copy(statement: ir.Stmt) -> bool:
    return isinstance(statement, ir.Assign) and isinstance(statement.value, ir.Var)


def call(
    function: object, arguments: list[ir.Var], block: ir.Block, body: list[ir.Stmt], place: ir.Loc
) -> ir.Var:
    """Appends a call to `body`, and returns the variable that holds its result."""
    callee, result = (block.scope.redefine(name, place) for name in ("$callee", "$result"))
    body.append(ir.Assign(ir.Global("callee", function, place), callee, place))
    body.append(ir.Assign(ir.Expr.call(callee, arguments, (), place), result, place))
    return result


def live_after(code: ir.FunctionIR, statement: ir.Stmt) -> set[str]:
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


def operation(value: ir.Expr) -> tuple[Operator, list[ir.Var]]:
    """An operator and its operands. `x += y` counts as `x + y`."""
    if value.op == "unary":
        return value.fn, [value.value]
    return value.immutable_fn if value.op == "inplace_binop" else value.fn, [value.lhs, value.rhs]


def operations(code: ir.FunctionIR) -> Iterator[ir.Expr]:
    for statement in statements(code):
        if value := expression(statement, "binop", "inplace_binop", "unary"):
            yield value


def name_sites(code: ir.FunctionIR) -> None:
    """Gives each operation a `site`, which is the same whenever the function is read."""
    counts = Counter[str]()
    for value in operations(code):
        place = f"{value.loc.line - code.func_id.firstlineno} {operation(value)[0].__name__}"
        counts[place] += 1
        value.site = f"{place} {counts[place]}"


def site_of(value: ir.Expr) -> str:
    return value._kws.get("site", "")


def definition(code: ir.FunctionIR, variable: ir.Var) -> ir.Inst | None:
    """What a variable stands for, through any copies. None if that depends on the path."""
    seen = set()
    while isinstance(variable, ir.Var) and variable.name not in seen:
        seen.add(variable.name)
        definitions = code._definitions.get(variable.name, ())
        variable = definitions[0] if len(definitions) == 1 else None
    return None if isinstance(variable, ir.Var) else variable


def constant(code: ir.FunctionIR, variable: ir.Var) -> Any:
    """A literal, a global or a member of a module; or else UNKNOWN."""
    value = definition(code, variable)
    if isinstance(value, ir.Const | ir.Global | ir.FreeVar):
        return value.value
    if isinstance(value, ir.Expr) and value.op == "getattr":
        owner = constant(code, value.value)
        return getattr(owner, value.attr, UNKNOWN) if isinstance(owner, ModuleType) else UNKNOWN
    return UNKNOWN


def whole_constant(code: ir.FunctionIR, variable: ir.Var) -> int | None:
    value = constant(code, variable)
    return int(value) if isinstance(value, int) or _is_numpy_integer(value) else None


def _is_numpy_integer(value: object) -> bool:
    return (
        isinstance(value, np.ndarray | np.generic) and not value.shape and value.dtype.kind in "iu"
    )


def is_negated(code: ir.FunctionIR, variable: ir.Var) -> bool:
    """Whether it is a negative constant, or is written with `-` or `~` in front."""
    value = definition(code, variable)
    if isinstance(value, ir.Expr) and value.op == "unary":
        return value.fn in (operator.neg, operator.invert)
    return (whole_constant(code, variable) or 0) < 0
