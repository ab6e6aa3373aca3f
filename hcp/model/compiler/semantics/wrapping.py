"""Which integer operations of a model may wrap around. An overflow in any other stops the search.

Sums, products and left shifts keep their low 64 bits right when they wrap. So they may, if all that
comes of them, through any variable, helper or field of the state, is masked. So may the arithmetic
that is plainly meant for bits: on a set's word, and after a multiplication by a hash's constant.
"""

import operator as op
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np
from numba.core import ir
from numba.core.compiler import run_frontend
from numba.core.ir_utils import build_definitions
from numba.core.ssa import reconstruct_ssa

from hcp.model.compiler.dependencies import is_users, reach, source_function
from hcp.model.compiler.semantics import flow
from hcp.model.compiler.semantics.flow import Operator
from hcp.model.protocols import Function

# How much of a value is looked at: its low bits; its 64 bits, as by `==`; or the number.
_LOW, _BITS, _NUMBER = range(3)
# What an operation needs of an operand, by what is needed of its result.
_Need = tuple[int, int, int]
_SAME, _MASKED, _CARRIED = (_LOW, _BITS, _NUMBER), (_LOW,) * 3, (_LOW, _NUMBER, _NUMBER)
_RING = (op.add, op.sub, op.mul, op.neg)
_UNSIGNED = (np.uint8, np.uint16, np.uint32, np.uint64)

# The marks of operations.
WRAPS = "wraps"
FILLS_SIGN = "may fill the sign bit"
TESTS_SIGN = "its result is used as a number, but an operand's sign bit may be a flag"
LOST_BITS = "its operand may have lost its high bits"


class Plan(NamedTuple):
    marks: dict[FunctionType, dict[str, str]]  # by site
    departs: bool  # whether something wraps on purpose where Python would give another result


class _Site(NamedTuple):
    function: Any  # a FunctionType, which mypy would take for a method
    name: str
    operator: Operator
    result: Hashable
    operands: list[Hashable]
    is_flag: bool  # 1 << k
    moves_flag: bool  # x + (1 << k)
    fills: bool  # (1 << k) - 1


def plan(hooks: Iterable[Function], compared_fields: Iterable[str] = ()) -> Plan:
    roots = [function for hook in hooks if (function := source_function(hook))]
    graph, functions = _Graph(), list(filter(is_users, reach(roots).functions))
    for function in functions:
        with suppress(Exception):  # compiling will say what is wrong with it
            graph.read(function)
    for function in functions:
        if function in roots or function not in graph.called:
            graph.needs[function, "return"] = _NUMBER
    graph.needs.update(dict.fromkeys(compared_fields, _NUMBER))
    return graph.conclude()


class _Graph:
    """A node is a field's name, or a function with one of its variables."""

    def __init__(self) -> None:
        self.needs: dict[Hashable, int] = defaultdict(int)
        self.called: set[FunctionType] = set()
        self._edges: list[
            tuple[Hashable, Hashable, _Need, object]
        ] = []  # operand, result, operator
        self._sites: list[_Site] = []
        self._words: set[Hashable] = set()
        self._hashes: set[Hashable] = set()

    def read(self, function: FunctionType) -> None:
        code = run_frontend(function, inline_closures=True)
        flow.name_sites(code)
        code = reconstruct_ssa(code)
        code._definitions = build_definitions(code.blocks)
        self._function, self._code = function, code
        for statement in flow.statements(code):
            if isinstance(statement, ir.Assign):
                self._assign(statement.value, self._node(statement.target))
            elif isinstance(statement, ir.Return):
                self._pass([statement.value], (function, "return"))
            elif isinstance(statement, ir.SetAttr):
                self._pass([statement.value], statement.attr)
            elif isinstance(statement, ir.SetItem):
                self._need([statement.value], _BITS)
                self._need([statement.index], _NUMBER)
            else:
                self._need(statement.list_vars(), _NUMBER)

    def _node(self, variable: ir.Var) -> Hashable:
        return self._function, variable.name

    def _need(self, variables: Iterable[ir.Var], level: int) -> None:
        for node in map(self._node, variables):
            self.needs[node] = max(self.needs[node], level)

    def _pass(
        self, variables: Iterable[ir.Var], result: Hashable, need: _Need = _SAME, by: object = None
    ) -> None:
        self._edges += [(self._node(variable), result, need, by) for variable in variables]

    def _assign(self, value: ir.Inst, result: Hashable) -> None:
        if isinstance(value, ir.Var):
            self._pass([value], result)
        elif isinstance(value, ir.Arg):
            self._edges.append(((self._function, value.index), result, _SAME, None))
        elif isinstance(value, ir.Global | ir.FreeVar):
            if helper := source_function(value.value):  # it may be handed on, and called there
                self._edges.append(((helper, "return"), result, _SAME, tuple))
        elif not isinstance(value, ir.Expr):
            return
        elif value.op in ("binop", "inplace_binop", "unary"):
            self._operate(value, result)
        elif value.op == "call":
            self._call(value, result)
        elif value.op == "getattr":
            self._edges.append((value.attr, result, _SAME, None))
            self._need([value.value], _NUMBER)
        elif value.op in ("phi", "cast"):
            self._pass(value.list_vars(), result)
        elif value.op in ("build_tuple", "exhaust_iter", "static_getitem"):
            self._pass(value.list_vars(), result, by=tuple)
        else:
            self._need(value.list_vars(), _NUMBER)

    def _call(self, call: ir.Expr, result: Hashable) -> None:
        callee, method = (find(self._code, call.func) for find in (flow.constant, flow.definition))
        helper = source_function(callee)
        if helper and is_users(helper) and not call.vararg:
            self.called.add(helper)
            parameters = helper.__code__.co_varnames[: helper.__code__.co_argcount]
            named = [(parameters.index(name), variable) for name, variable in call.kws]
            for position, variable in [*enumerate(call.args), *named]:
                self._pass([variable], (helper, min(position, len(parameters))))
            self._edges.append(((helper, "return"), result, _SAME, None))
        elif callee is int or callee is np.int64:
            self._pass(call.args, result)
        elif any(callee is kind for kind in _UNSIGNED):
            self._pass(call.args, result, _MASKED, op.and_)
            self._words.update([result] if callee is np.uint64 else [])
        else:
            self._need(call.list_vars(), _BITS if callee is bool else _NUMBER)
            if isinstance(method, ir.Expr) and method.op == "getattr" and method.attr == "word":
                self._words.add(result)

    def _operate(self, value: ir.Inst, result: Hashable) -> None:
        operator, operands = flow.operation(value)
        numbers = [flow.whole_constant(self._code, operand) for operand in operands]
        flags = [self._is_flag(flow.definition(self._code, operand)) for operand in operands]
        is_flag, moves_flag = self._is_flag(value), operator in (op.add, op.sub) and any(flags)
        fills = operator is op.sub and flags[0] and numbers[1] == 1
        if operator is op.and_:  # a negative mask keeps the high bits
            for operand, mask in zip(operands, reversed(operands), strict=True):
                need = _SAME if flow.is_negated(self._code, mask) else _MASKED
                self._pass([operand], result, need, operator)
        elif operator is op.xor or (operator is op.mod and _is_power_of_two(numbers[1])):
            self._pass(operands, result, _MASKED, operator)
        elif fills:
            self._pass(operands, result, (_LOW, _BITS, _BITS), operator)
        elif moves_flag or operator in (op.or_, op.invert, op.pos):
            self._pass(operands, result, _SAME, operator)
        elif operator in _RING:
            self._pass(operands, result, _CARRIED, operator)
        elif operator in (op.lshift, op.rshift, op.pow):
            self._pass(operands[:1], result, _SAME if operator is op.lshift else _CARRIED, operator)
            self._need(operands[1:], _NUMBER)
        else:
            self._need(operands, _BITS if operator in (op.eq, op.ne, op.not_) else _NUMBER)
        if operator is op.mul and any(map(_scrambles, numbers)):
            self._hashes.add(result)
        place, nodes = (self._function, flow.site_of(value)), list(map(self._node, operands))
        self._sites.append(_Site(*place, operator, result, nodes, is_flag, moves_flag, fills))

    def _is_flag(self, value: ir.Inst) -> bool:
        if not (isinstance(value, ir.Expr) and value.op == "binop"):
            return False
        base = flow.whole_constant(self._code, value.lhs)
        return (value.fn, base) in ((op.lshift, 1), (op.pow, 2))

    def _spread(
        self, nodes: Iterable[Hashable], through: Callable[[object], bool]
    ) -> set[Hashable]:
        reached = set(nodes)
        while further := {
            result
            for operand, result, _, operator in self._edges
            if operand in reached and result not in reached and through(operator)
        }:
            reached |= further
        return reached

    def conclude(self) -> Plan:
        needs = self.needs
        while raised := [edge for edge in self._edges if edge[2][needs[edge[1]]] > needs[edge[0]]]:
            for operand, result, need, _ in raised:
                needs[operand] = max(needs[operand], need[needs[result]])
        keeping = (None, op.add, op.sub, op.neg, op.invert, op.xor, op.or_, op.lshift)
        hashes = self._spread(self._hashes, lambda by: by in keeping or by is op.mul)
        meant = hashes | self._spread(self._words, keeping.__contains__)
        marked = {id(site): mark for site in self._sites if (mark := self._mark(site, meant))}
        loose = [site for site in self._sites if id(site) in marked]
        lossy = self._spread((site.result for site in loose), lambda by: by is not op.mod)
        flags = self._spread(
            (site.result for site in loose if site.is_flag),
            lambda by: by in keeping or by is op.and_,
        )
        marks: dict[FunctionType, dict[str, str]] = defaultdict(dict)
        departs = any(site.result in meant and needs[site.result] for site in loose)
        for site in self._sites:
            mark, is_number = marked.get(id(site)), needs[site.result] == _NUMBER
            if site.operator is op.rshift and site.operands[0] in lossy:
                mark = LOST_BITS
            elif site.operator in (op.mod, op.floordiv) and site.operands[0] in meant:
                mark = WRAPS
            elif site.operator in (op.and_, op.xor) and meant.isdisjoint(site.operands):
                mark = TESTS_SIGN if is_number and site.result in flags else None
            departs |= site.operator is op.xor and site.result in lossy - flags
            if mark:
                marks[site.function][site.name] = mark
        return Plan(dict(marks), departs)

    def _mark(self, site: _Site, meant: set[Hashable]) -> str | None:
        need = self.needs[site.result]
        if site.operator not in (*_RING, op.lshift, op.pow):
            return None
        if need == _LOW or site.result in meant or site.fills:
            return WRAPS
        if need == _BITS and site.moves_flag:
            return WRAPS
        return (
            FILLS_SIGN if need == _BITS and (site.is_flag or site.operator is op.lshift) else None
        )


def _is_power_of_two(number: int | None) -> bool:
    return number is not None and number > 0 and number.bit_count() == 1


def _scrambles(number: int | None) -> bool:
    """Hashes and bit counts multiply by long, odd constants. A "big M" is round, or nearly so."""
    size = abs(number or 0)
    is_round = len(set(str(size))) <= 3 or _is_power_of_two(size + 1)
    return size > 2**32 and size % 2 == 1 and not is_round
