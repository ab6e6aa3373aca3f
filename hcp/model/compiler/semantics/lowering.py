"""Turning a user's function into machine code, with Python's arithmetic in place of Numba's."""

import math
import operator as op

import numpy as np
from llvmlite.ir import Value
from numba import types
from numba.core import cgutils, ir

from hcp.model.compiler.semantics import flow
from hcp.model.compiler.semantics.arithmetic import Arithmetic, Number
from hcp.model.compiler.semantics.fields import FieldsLower
from hcp.model.compiler.semantics.wrapping import WRAPS
from hcp.model.compiler.state_type import StateType
from hcp.model.faults import Departure

_TO_INTEGER = (int, round, math.floor, math.ceil, math.trunc, np.int64)
_LOGARITHMS = (math.log, math.log2, math.log10)


class FaithfulLower(FieldsLower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.builder.stop_if = self._stop_if  # for the operations on sets

    @property
    def _arithmetic(self) -> Arithmetic:
        return Arithmetic(self.builder, self._stop_if)

    def _stop_if(self, condition: Value, cause: str) -> None:
        with cgutils.if_unlikely(self.builder, condition):
            self.return_exception(Departure, Departure.describe(cause, self.func_ir, self.loc))

    def _numbers(self, *variables: ir.Var) -> list[Number]:
        """Empty unless each is a single number."""
        kinds = [self.typeof(variable.name) for variable in variables]
        if not all(isinstance(kind, types.Integer | types.Float | types.Boolean) for kind in kinds):
            return []
        numbers = []
        for variable, kind in zip(variables, kinds, strict=True):
            wide = types.float64 if isinstance(kind, types.Float) else types.int64
            wide = types.uint64 if types.unliteral(kind) == types.uint64 else wide
            value = self.context.cast(self.builder, self.loadvar(variable.name), kind, wide)
            numbers.append(Number(value, wide, flow.whole_constant(self.func_ir, variable)))
        return numbers

    def _as(self, kind: types.Type, value: Value) -> Value:
        given = {"i1": types.boolean, "i64": types.int64, "double": types.float64}[str(value.type)]
        return self.context.cast(self.builder, value, given, kind)

    def _mark(self, value: ir.Expr) -> str | None:
        return self.func_ir.func_id.func.marks.get(flow.site_of(value))

    def lower_expr(self, resty: types.Type, expr: ir.Expr) -> Value:
        if expr.op in ("binop", "inplace_binop", "unary"):
            operator, operands = flow.operation(expr)
            numbers = self._numbers(*operands)
            if len(numbers) == 2:
                result = self._arithmetic.binary(operator, numbers[0], numbers[1], self._mark(expr))
                if result is not None:
                    return self._as(resty, result)
            elif numbers and operator is op.neg and self._mark(expr) != WRAPS:
                self._arithmetic.negatable(numbers[0])
        elif expr.op == "call" and not (expr.kws or expr.vararg):
            if numbers := self._numbers(*expr.args):
                return self._call(resty, expr, numbers)
        elif expr.op == "cast":
            self._keep_exact(expr.value, resty)
        return super().lower_expr(resty, expr)

    def _call(self, resty: types.Type, call: ir.Expr, numbers: list[Number]) -> Value | None:
        arithmetic, first = self._arithmetic, numbers[0]
        function = flow.constant(self.func_ir, call.func)
        if function in (min, max) and resty == types.float64:
            return arithmetic.extreme("<" if function is min else ">", numbers, resty)
        if function in _TO_INTEGER and len(numbers) == 1 and isinstance(resty, types.Integer):
            if first.kind != types.float64:
                return self._as(resty, first.value)
            arithmetic.convertible(first)
        elif function is abs:
            arithmetic.negatable(first)
        elif function is divmod and types.float64 not in (first.kind, numbers[1].kind):
            arithmetic.binary(op.floordiv, first, numbers[1], None)
        elif function in _LOGARITHMS:
            is_outside = arithmetic.compare("<=", first, Number(first.value.type(0), first.kind))
            self._stop_if(is_outside, "ValueError: math domain error")
        result = super().lower_expr(resty, call)
        if getattr(function, "__module__", "") == "math" and resty == types.float64:
            floats = [number.value for number in numbers if number.kind == types.float64]
            arithmetic.defined(result, floats, "ValueError: math domain error")
        return result

    def lower_assign(self, ty: types.Type, inst: ir.Stmt) -> Value:
        if isinstance(inst.value, ir.Var):
            self._keep_exact(inst.value, ty)
        return super().lower_assign(ty, inst)

    def _keep_exact(self, variable: ir.Var, kind: types.Type) -> None:
        """Numba gives a variable one type, so an integer on one path may become a float."""
        if kind == types.float64 and isinstance(self.typeof(variable.name), types.Integer):
            self._arithmetic.unrounded(*self._numbers(variable))

    def lower_inst(self, inst: ir.Stmt) -> None:
        if isinstance(inst, ir.SetAttr) and isinstance(self.typeof(inst.target.name), StateType):
            self._before_field(inst, self.typeof(inst.target.name))
        elif isinstance(inst, ir.SetItem | ir.StaticSetItem):
            self._before_element(inst.value, getattr(self.typeof(inst.target.name), "dtype", None))
        return super().lower_inst(inst)

    def _before_field(self, inst: ir.Stmt, state: StateType) -> None:
        field, numbers = state.kinds[inst.attr], self._numbers(inst.value)
        if field == types.int64 and numbers and numbers[0].kind == types.float64:
            cause = f"State.{inst.attr} is an int, but gets a float that is not a whole number"
            self._arithmetic.whole(numbers[0], f"{cause} below 2**53; declare it float")

    def _before_element(self, variable: ir.Var, element: types.Type) -> None:
        if not isinstance(element, types.Integer) or not (numbers := self._numbers(variable)):
            return
        arithmetic, (number,) = self._arithmetic, numbers
        if element.bitwidth < 64 and element.signed:  # unsigned arrays wrap in NumPy too
            for relation, limit in (("<", element.minval), (">", element.maxval)):
                edge = Number(number.value.type(limit), number.kind)
                if number.kind != types.uint64 or limit > 0:
                    cause = f"the number overflows an array of {element}"
                    self._stop_if(arithmetic.compare(relation, number, edge), cause)
        elif element == types.int64 and number.kind == types.float64:
            arithmetic.convertible(number)
