"""A model's functions as Numba's intermediate code, and where the values in it come from."""

import operator
from collections import Counter
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from numba.core import ir

UNKNOWN = object()


def statements(code: Any) -> Iterator[Any]:
    for label in sorted(code.blocks):
        yield from code.blocks[label].body


def expression(statement: Any, *kinds: str) -> Any:
    """The right-hand side of an assignment, if it is of one of these kinds."""
    value = statement.value if isinstance(statement, ir.Assign) else None
    return value if isinstance(value, ir.Expr) and value.op in kinds else None


def operation(value: Any) -> tuple[Any, list[Any]]:
    """An operator and its operands. `x += y` counts as `x + y`."""
    if value.op == "unary":
        return value.fn, [value.value]
    return value.immutable_fn if value.op == "inplace_binop" else value.fn, [value.lhs, value.rhs]


def operations(code: Any) -> Iterator[Any]:
    for statement in statements(code):
        if value := expression(statement, "binop", "inplace_binop", "unary"):
            yield value


def name_sites(code: Any) -> None:
    """Gives each operation a `site`, which is the same whenever the function is read."""
    counts = Counter[str]()
    for value in operations(code):
        place = f"{value.loc.line - code.func_id.firstlineno} {operation(value)[0].__name__}"
        counts[place] += 1
        value.site = f"{place} {counts[place]}"


def site_of(value: Any) -> str:
    return value._kws.get("site", "")


def definition(code: Any, variable: Any) -> Any:
    """What a variable stands for, through any copies. None if that depends on the path."""
    seen = set()
    while isinstance(variable, ir.Var) and variable.name not in seen:
        seen.add(variable.name)
        definitions = code._definitions.get(variable.name, ())
        variable = definitions[0] if len(definitions) == 1 else None
    return None if isinstance(variable, ir.Var) else variable


def constant(code: Any, variable: Any) -> Any:
    """A literal, a global or a member of a module; or else UNKNOWN."""
    value = definition(code, variable)
    if isinstance(value, ir.Const | ir.Global | ir.FreeVar):
        return value.value
    if isinstance(value, ir.Expr) and value.op == "getattr":
        owner = constant(code, value.value)
        return getattr(owner, value.attr, UNKNOWN) if isinstance(owner, ModuleType) else UNKNOWN
    return UNKNOWN


def whole_constant(code: Any, variable: Any) -> int | None:
    value = constant(code, variable)
    return int(value) if isinstance(value, int) or _is_numpy_integer(value) else None


def _is_numpy_integer(value: Any) -> bool:
    return getattr(value, "shape", None) == () and value.dtype.kind in "iu"


def is_negated(code: Any, variable: Any) -> bool:
    """Whether it is a negative constant, or is written with `-` or `~` in front."""
    value = definition(code, variable)
    if isinstance(value, ir.Expr) and value.op == "unary":
        return value.fn in (operator.neg, operator.invert)
    return (whole_constant(code, variable) or 0) < 0
