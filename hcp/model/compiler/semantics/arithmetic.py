"""Python's arithmetic in machine instructions. Where 64 bits cannot hold the result, it stops."""

import math
import operator as op
from collections.abc import Callable
from typing import NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils

from hcp.model.compiler.semantics.flow import Operator
from hcp.model.compiler.semantics.wrapping import FILLS_SIGN, LOST_BITS, TESTS_SIGN, WRAPS
from hcp.model.compiler.set_type import WORD

_OVERFLOW = "an integer overflows 64 bits; use floats or smaller units, or & to wrap on purpose"
_NEGATIVE_POWER = "an integer has a negative power; make the base a float, as in 2.0 ** k"
_ROUNDED = "an integer past 2**53 would be rounded, since this value is a float on another path"
_WIDE, _DOUBLE = ir.IntType(128), ir.DoubleType()
_SMALLEST = WORD(-(2**63))
_RING = {op.add: "add", op.sub: "sub", op.mul: "mul"}
_COMPARISONS = {op.lt: "<", op.le: "<=", op.gt: ">", op.ge: ">=", op.eq: "==", op.ne: "!="}


class Number(NamedTuple):
    value: ir.Value
    kind: types.Type  # int64, uint64 or float64
    known: int | None = None  # a whole constant


class Arithmetic:
    """A method returns the result, or None where Numba's own is right once the tests are passed."""

    def __init__(self, builder: ir.IRBuilder, stop_if: Callable[[ir.Value, str], None]) -> None:
        self._builder, self._stop_if = builder, stop_if

    def binary(self, operator: Operator, a: Number, b: Number, mark: str | None) -> ir.Value:
        if operator in _COMPARISONS:
            return None if a.kind == b.kind else self.compare(_COMPARISONS[operator], a, b)
        if types.float64 in (a.kind, b.kind):
            return self._float_power(a, b) if operator is op.pow else None
        if operator in (op.lshift, op.rshift):
            return self._shift(operator, a, b, mark)
        if a.kind == b.kind == types.uint64:  # NumPy's own, which wraps in Python too
            return None
        if operator in _RING:
            return None if mark == WRAPS else self._ring(_RING[operator], a, b)
        if operator is op.mod and b.known and b.known > 0 and b.known.bit_count() == 1:
            return self._builder.and_(a.value, WORD(b.known - 1))
        if operator in (op.floordiv, op.mod, op.truediv, op.pow) and mark != WRAPS:
            self.signed(a)
            self.signed(b)
        if operator is op.pow:
            return self._power(a, b, mark)
        if operator in (op.floordiv, op.mod, op.truediv):
            return self._divide(operator, a, b)
        if mark == TESTS_SIGN:
            combine = self._builder.and_ if operator is op.and_ else self._builder.xor
            self._stop_if(self._is("<", combine(a.value, b.value), 0), _OVERFLOW)
        return None

    def _is(self, relation: str, value: ir.Value, number: int) -> ir.Value:
        return self._builder.icmp_signed(relation, value, value.type(number))

    def _wide(self, number: Number) -> ir.Value:
        extend = self._builder.sext if number.kind.signed else self._builder.zext
        return extend(number.value, _WIDE)

    def _float(self, number: Number) -> ir.Value:
        if number.kind == types.float64:
            return number.value
        convert = self._builder.sitofp if number.kind.signed else self._builder.uitofp
        return convert(number.value, _DOUBLE)

    def _intrinsic(self, name: str, *values: ir.Value) -> ir.Value:
        kind = ir.FunctionType(_DOUBLE, [_DOUBLE] * len(values))
        function = cgutils.get_or_insert_function(self._builder.module, kind, f"llvm.{name}.f64")
        return self._builder.call(function, values)

    def signed(self, number: Number) -> None:
        if number.kind == types.uint64:
            self._stop_if(self._is("<", number.value, 0), _OVERFLOW)

    def negatable(self, number: Number) -> None:
        if number.kind == types.int64:
            self._stop_if(self._builder.icmp_signed("==", number.value, _SMALLEST), _OVERFLOW)

    def _ring(self, name: str, a: Number, b: Number) -> ir.Value:
        builder = self._builder
        if a.kind == b.kind:
            pair = getattr(builder, f"s{name}_with_overflow")(a.value, b.value)
            self._stop_if(builder.extract_value(pair, 1), _OVERFLOW)
            return builder.extract_value(pair, 0)
        exact = getattr(builder, name)(self._wide(a), self._wide(b))
        result = builder.trunc(exact, WORD)
        self._stop_if(builder.icmp_signed("!=", builder.sext(result, _WIDE), exact), _OVERFLOW)
        return result

    def _shift(self, operator: Operator, a: Number, b: Number, mark: str | None) -> ir.Value:
        builder = self._builder
        self._stop_if(self._is("<", b.value, 0), "a shift by a negative count")
        is_long = self._is(">", b.value, 63)
        count = builder.select(is_long, WORD(63), b.value)
        if operator is op.lshift or mark == LOST_BITS:
            self._stop_if(builder.and_(is_long, self._is("!=", a.value, 0)), _OVERFLOW)
        if operator is op.rshift and a.kind.signed:
            return builder.ashr(a.value, count)
        if operator is op.rshift:
            return builder.select(is_long, WORD(0), builder.lshr(a.value, count))
        result = builder.shl(a.value, count)
        if mark != WRAPS and a.kind.signed:
            lost = builder.icmp_signed("!=", builder.ashr(result, count), a.value)
            if mark == FILLS_SIGN:
                unsigned = builder.icmp_signed("!=", builder.lshr(result, count), a.value)
                lost = builder.and_(lost, unsigned)
            self._stop_if(lost, _OVERFLOW)
        return result

    def _power(self, a: Number, b: Number, mark: str | None) -> ir.Value:
        builder = self._builder
        is_unit = builder.or_(self._is("==", a.value, 1), self._is("==", a.value, -1))
        self._stop_if(
            builder.and_(self._is("<", b.value, 0), builder.not_(is_unit)), _NEGATIVE_POWER
        )
        if a.known == 2:
            return self._shift(op.lshift, Number(WORD(1), types.int64), b, mark)
        if mark == WRAPS:
            return None
        # Past 64 factors, only 0, 1 and -1 do not overflow.
        is_short = builder.and_(
            builder.icmp_unsigned("<", b.value, WORD(64)), builder.not_(is_unit)
        )
        parity = builder.add(builder.and_(b.value, WORD(1)), WORD(64))
        parity = builder.select(is_unit, builder.and_(b.value, WORD(1)), parity)
        product = cgutils.alloca_once_value(builder, WORD(1))
        with cgutils.for_range(builder, builder.select(is_short, b.value, parity)):
            so_far = Number(builder.load(product), types.int64)
            builder.store(self._ring("mul", so_far, a), product)
        return builder.load(product)

    def _float_power(self, a: Number, b: Number) -> ir.Value:
        """Numba multiplies repeatedly, which rounds otherwise."""
        builder, base, exponent = self._builder, self._float(a), self._float(b)
        result = self._intrinsic("pow", base, exponent)
        if b.known is None or b.known < 0:
            self.defined(result, [base, exponent], "a negative number has a fractional power")
            is_zero = builder.fcmp_ordered("==", base, _DOUBLE(0))
            is_inverse = builder.fcmp_ordered("<", exponent, _DOUBLE(0))
            self._stop_if(builder.and_(is_zero, is_inverse), "zero has a negative power")
        return result

    def defined(self, result: ir.Value, operands: list[ir.Value], cause: str) -> None:
        """Stops at a nan that no operand brought."""
        builder = self._builder
        is_new = builder.fcmp_unordered("uno", result, result)
        for operand in operands:
            is_new = builder.and_(is_new, builder.fcmp_ordered("ord", operand, operand))
        self._stop_if(is_new, cause)

    def _divide(self, operator: Operator, a: Number, b: Number) -> ir.Value:
        builder = self._builder
        self._stop_if(self._is("==", b.value, 0), "ZeroDivisionError: division by zero")
        if operator is op.floordiv:
            is_smallest = builder.icmp_signed("==", a.value, _SMALLEST)
            self._stop_if(builder.and_(is_smallest, self._is("==", b.value, -1)), _OVERFLOW)
        if operator is not op.truediv:
            return None
        rough = builder.fdiv(self._float(a), self._float(b))
        quotient = cgutils.alloca_once_value(builder, rough)
        sizes = [
            builder.select(self._is("<", value, 0), builder.neg(value), value)
            for value in (a.value, b.value)
        ]
        is_long = builder.icmp_unsigned(">", builder.or_(*sizes), WORD(2**53))
        with cgutils.if_unlikely(builder, builder.and_(is_long, self._is("!=", a.value, 0))):
            builder.store(self._intrinsic("copysign", self._long_division(*sizes), rough), quotient)
        return builder.load(quotient)

    def _long_division(self, a: ir.Value, b: ir.Value) -> ir.Value:
        """Two bits more than a float has, and one for any remainder, so that it is rounded once."""
        builder = self._builder
        starts = builder.udiv(a, b), builder.urem(a, b), _DOUBLE(1)
        digits, rest, unit = (cgutils.alloca_once_value(builder, start) for start in starts)
        with cgutils.for_range(builder, WORD(63 + 56)):
            so_far = builder.load(digits)
            with builder.if_then(builder.icmp_unsigned("<", so_far, WORD(2**55))):
                doubled = builder.shl(builder.load(rest), WORD(1))
                fits = builder.icmp_unsigned(">=", doubled, b)
                builder.store(builder.select(fits, builder.sub(doubled, b), doubled), rest)
                digit = builder.zext(fits, WORD)
                builder.store(builder.or_(builder.shl(so_far, WORD(1)), digit), digits)
                builder.store(builder.fmul(builder.load(unit), _DOUBLE(0.5)), unit)
        inexact = builder.zext(self._is("!=", builder.load(rest), 0), WORD)
        rounded = builder.uitofp(builder.or_(builder.load(digits), inexact), _DOUBLE)
        return builder.fmul(rounded, builder.load(unit))

    def compare(self, relation: str, a: Number, b: Number) -> ir.Value:
        """Exact, where Numba would round both to floats."""
        builder = self._builder
        if types.float64 not in (a.kind, b.kind):
            return builder.icmp_signed(relation, self._wide(a), self._wide(b))
        floats = self._float(a), self._float(b)
        test = builder.fcmp_unordered if relation == "!=" else builder.fcmp_ordered
        whole = b if a.kind == types.float64 else a
        if a.kind == b.kind or (whole.known is not None and abs(whole.known) <= 2**53):
            return test(relation, *floats)
        answer = cgutils.alloca_once_value(builder, test(relation, *floats))
        with cgutils.if_unlikely(builder, builder.fcmp_ordered("==", *floats)):
            pair = self._wide(whole), self._as_rounded(whole)
            builder.store(
                builder.icmp_signed(relation, *(pair if whole is a else pair[::-1])), answer
            )
        return builder.load(answer)

    def _as_rounded(self, whole: Number) -> ir.Value:
        """The integer that its nearest float stands for, in 128 bits."""
        builder, rounded = self._builder, self._float(whole)
        end = 2**63 if whole.kind.signed else 2**64
        back = (builder.fptosi if whole.kind.signed else builder.fptoui)(rounded, WORD)
        is_end = builder.fcmp_ordered(">=", rounded, _DOUBLE(float(end)))
        return builder.select(is_end, _WIDE(end), self._wide(Number(back, whole.kind)))

    def unrounded(self, whole: Number) -> None:
        """For an integer that Python would keep, but that has to become a float."""
        builder = self._builder
        if whole.kind != types.float64 and whole.known is None:
            shifted = builder.add(whole.value, WORD(2**53 if whole.kind.signed else 0))
            is_long = builder.icmp_unsigned(">", shifted, WORD(2**54 if whole.kind.signed else 0))
            with cgutils.if_unlikely(builder, is_long):
                differs = builder.icmp_signed("!=", self._wide(whole), self._as_rounded(whole))
                self._stop_if(differs, _ROUNDED)

    def extreme(self, relation: str, numbers: list[Number], kind: types.Type) -> ir.Value:
        """As `min` and `max`, which keep the first unless a later one beats it."""
        builder, winner = self._builder, [cgutils.true_bit]
        for number in numbers[1:]:
            beats = cgutils.false_bit
            for leads, earlier in zip(winner, numbers, strict=False):
                beaten = builder.and_(leads, self.compare(relation, number, earlier))
                beats = builder.or_(beats, beaten)
            winner = [*(builder.and_(leads, builder.not_(beats)) for leads in winner), beats]
        result = _DOUBLE(math.nan)
        for wins, number in zip(winner, numbers, strict=True):
            if number.kind != kind:
                with builder.if_then(wins):
                    self.unrounded(number)
            result = builder.select(wins, self._float(number), result)
        return result

    def convertible(self, number: Number) -> None:
        """For a float that is cut or rounded to an integer."""
        builder, value = self._builder, number.value
        too_low = builder.fcmp_unordered("<", value, _DOUBLE(-(2.0**63)))
        too_high = builder.fcmp_ordered(">=", value, _DOUBLE(2.0**63))
        cause = "an infinite, undefined or huge float overflows a 64-bit integer"
        self._stop_if(builder.or_(too_low, too_high), cause)

    def whole(self, number: Number, cause: str) -> None:
        builder, value = self._builder, number.value
        is_large = builder.fcmp_unordered(">", self._intrinsic("fabs", value), _DOUBLE(2.0**53))
        has_fraction = builder.fcmp_ordered("!=", self._intrinsic("trunc", value), value)
        self._stop_if(builder.or_(is_large, has_fraction), cause)
