"""Plain Python for a model with bit tricks: its integers wrap around just where compiled ones do.

The compiler says which operations may wrap. The model's source is read again, with each operation
on integers turned into a call that gives the 64-bit result, or stops at any other overflow.
"""

import ast
import linecache
import operator as op
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from types import CodeType
from typing import TypeGuard

import numpy as np

from hcp.model.compiler.dependencies import is_users, reach
from hcp.model.definition import Model
from hcp.model.protocols import Function
from hcp.model.running.addresses import deciding_hooks, is_built_in
from hcp.model.running.widening import with_wide_globals

_Sites = set[tuple[int, str]]  # a line, and the name of an operator that may wrap on it
_MACHINE = "_hcp_machine"
_CASTS = frozenset({"int64", "uint8", "uint16", "uint32", "uint64"})
_OPERATORS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Pow: "pow",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.LShift: "lshift",
    ast.RShift: "rshift",
    ast.BitAnd: "and_",
    ast.BitOr: "or_",
    ast.BitXor: "xor",
    ast.USub: "neg",
}
_GROWING = ("add", "sub", "mul", "pow", "lshift", "neg")


class Twins:
    """For each compiled function of a model, the one to run in plain Python."""

    def __init__(self, model: Model) -> None:
        self._model, self._deciding = model, deciding_hooks(model)
        self._twins: dict[Function, Function] = {}
        self._sites: dict[tuple[Function, ...], dict[str, _Sites]] = {}

    def __getitem__(self, function: Function) -> Function:
        if function not in self._twins:
            self._twins[function] = function if is_built_in(self._model) else self._twin(function)
        return self._twins[function]

    def _twin(self, function: Function) -> Function:
        # What a deciding hook may do to a field depends on how the others use it.
        roots = self._deciding if function in self._deciding else (function,)
        if roots not in self._sites:
            self._sites[roots] = self._find_sites(roots)
        if not (sites := self._sites[roots]):
            return function
        twin, originals = with_wide_globals(function, unjitted=True), reach(function).functions
        for reached in reach(twin).functions:
            if is_users(reached) and reached not in originals:
                reached.__code__ = _rewritten(reached.__code__, sites[reached.__code__.co_filename])
                reached.__globals__[_MACHINE] = _Machine
        return twin

    def _find_sites(self, roots: tuple[Function, ...]) -> dict[str, _Sites]:
        """By file. Empty for code that has no bit trick."""
        from hcp.model.compiler.semantics.wrapping import FILLS_SIGN, WRAPS, plan

        sites: dict[str, _Sites] = defaultdict(set)
        compared = [field.name for field in self._model.layout.fields if field.prefer]
        for function, marks in plan(roots, compared).marks.items():
            code = function.__code__
            for site, mark in marks.items():
                if mark in (WRAPS, FILLS_SIGN):
                    line, operator, _ = site.split()
                    sites[code.co_filename].add((code.co_firstlineno + int(line), operator))
        reached = reach(roots)
        codes = [function.__code__ for function in reached.functions]
        constants = [*reached.values, *(value for code in codes for value in code.co_consts)]
        if "uint64" in reached.names or any(map(_is_unsigned, constants)):
            sites.setdefault(codes[0].co_filename, set())  # unsigned numbers wrap with no mark
        return sites


class _Machine:
    """What rewritten code calls. All but integers is left to Python."""

    @staticmethod
    def operate(name: str, wraps: bool, in_place: bool, *operands: object) -> object:
        whole = [int(value) for value in operands if _is_whole(value)]
        if len(whole) < len(operands) or (name == "pow" and whole[1] < 0):
            return getattr(op, f"i{name.rstrip('_')}" if in_place else name)(*operands)
        is_unsigned = all(map(_is_unsigned, operands[:1] if name.endswith("shift") else operands))
        if name in ("floordiv", "mod") and not is_unsigned:
            whole = list(map(_signed, whole))
        if name == "lshift" and whole[0] and whole[1] > 63:
            raise OverflowError(f"a shift by {whole[1]} overflows 64 bits")
        result = getattr(op, name)(*whole)
        if is_unsigned:
            return np.uint64(result % 2**64)
        if name in _GROWING and not wraps and result != _signed(result):
            raise OverflowError(f"{result} overflows 64 bits")
        return _signed(result)

    @staticmethod
    def cast(kind: Function, value: object) -> object:
        is_integer = isinstance(kind, type) and issubclass(kind, np.integer)
        return kind(np.int64(_signed(int(value))) if is_integer and _is_whole(value) else value)

    @staticmethod
    def store(value: object) -> object:
        return _signed(int(value)) if _is_unsigned(value) else value


def _is_whole(value: object) -> TypeGuard[int | np.integer]:
    return type(value) is int or isinstance(value, np.integer)


def _is_unsigned(value: object) -> TypeGuard[int | np.uint64]:
    """As Numba types it: a constant is unsigned where it needs bit 63."""
    return isinstance(value, np.uint64) or (type(value) is int and 2**63 <= value < 2**64)


def _signed(number: int) -> int:
    return (number + 2**63) % 2**64 - 2**63


def _rewritten(code: CodeType, sites: _Sites) -> CodeType:
    """The same code, if its source cannot be found."""
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
        tree = ast.fix_missing_locations(_Rewriter(sites).visit(tree))
        whole = compile(tree, code.co_filename, "exec", dont_inherit=True)
    except SyntaxError:
        return code
    same = [found for found in _nested(whole) if _identity(found) == _identity(code)]
    return same[0] if len(same) == 1 else code


def _nested(code: CodeType) -> Iterator[CodeType]:
    for part in code.co_consts:
        if isinstance(part, CodeType):
            yield part
            yield from _nested(part)


def _identity(code: CodeType) -> tuple[object, ...]:
    return code.co_name, code.co_firstlineno, code.co_argcount, code.co_freevars


class _Rewriter(ast.NodeTransformer):
    def __init__(self, sites: _Sites) -> None:
        self._sites = sites

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        return self._operation(node, node.op, node.left, node.right) or self.generic_visit(node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        return self._operation(node, node.op, node.operand) or self.generic_visit(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        before = copy(node.target)
        before.ctx = ast.Load()
        if not (value := self._operation(node, node.op, before, node.value)):
            return self.generic_visit(node)
        return self._stored(ast.copy_location(ast.Assign([node.target], value), node))

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        self.generic_visit(node)
        return self._stored(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        name = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
        is_cast = name in _CASTS and len(node.args) == 1 and not node.keywords
        return _call("cast", node, node.func, *node.args) if is_cast else node

    def _stored(self, node: ast.Assign) -> ast.Assign:
        if any(isinstance(target, ast.Attribute) for target in node.targets):
            node.value = _call("store", node, node.value)
        return node

    def _operation(
        self, node: ast.expr | ast.stmt, operator: ast.AST, *operands: ast.expr
    ) -> ast.expr | None:
        """None for another operator, and for `2**64 - 1`, which Python folds before Numba looks."""
        name = _OPERATORS.get(type(operator))
        if not name or not any(isinstance(part, ast.Name) for part in ast.walk(node)):
            return None
        wraps, in_place = (node.lineno, name) in self._sites, isinstance(node, ast.AugAssign)
        settings = ast.Constant(name), ast.Constant(wraps), ast.Constant(in_place)
        return _call("operate", node, *settings, *map(self.visit, operands))


def _call(method: str, place: ast.AST, *arguments: ast.expr) -> ast.expr:
    function = ast.Attribute(ast.Name(_MACHINE, ast.Load()), method, ast.Load())
    return ast.copy_location(ast.Call(function, list(arguments), []), place)
