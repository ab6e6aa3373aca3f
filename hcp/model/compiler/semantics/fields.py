"""Assigning a state's sets and arrays, and `+=` on its arrays, all without allocating."""

import operator as op
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from llvmlite.ir import Value
from numba import types
from numba.core import cgutils, ir
from numba.core.errors import TypingError
from numba.core.lowering import Lower
from numba.core.utils import INPLACE_BINOPS_TO_OPERATORS

from hcp.model.compiler.semantics import aliasing, flow, snapshots
from hcp.model.compiler.semantics.entrywise import reduced, updated
from hcp.model.compiler.set_type import READ_ONLY, WORD, AnySet
from hcp.model.compiler.sets.declaring import Code
from hcp.model.compiler.sets.words import OUTSIDE, Words, bits_of, extreme_member, store_bits
from hcp.model.compiler.state_type import StateType

_UPDATES = {op.iadd: "add", op.isub: "sub", op.imul: "mul"}
_NUMBER = types.Integer | types.Float | types.Boolean


def audit(assignment: ir.Stmt, state: StateType, given: types.Type) -> None:
    name, place = assignment.attr, assignment.loc
    if not state.writable:
        raise TypingError(READ_ONLY, loc=place)
    if name == "stage":
        raise TypingError("hcp advances the stage itself", loc=place)
    field = state.kinds[name]
    if isinstance(field, AnySet) and not isinstance(given, AnySet):
        raise TypingError(f"State.{name} is an hcp.Set, but gets {given}", loc=place)
    if isinstance(field, types.Array):
        _audit_numbers(name, field, given, place)
    elif isinstance(field, _NUMBER) and isinstance(given, AnySet | types.Array):
        raise TypingError(f"State.{name} is one number, but gets {given}", loc=place)


@contextmanager
def locating_updates() -> Iterator[None]:
    """Numba's inference breaks down, and names no line, where `+=` does not suit an array."""
    try:
        yield
    except AttributeError as error:
        for frame, _ in traceback.walk_tb(error.__traceback__):
            constraint = frame.f_locals.get("constraint")
            if (
                constraint
                and getattr(constraint, "func", None) in INPLACE_BINOPS_TO_OPERATORS.values()
            ):
                cause = "the result does not fit this array, as floats do not fit an array of int"
                raise TypingError(cause, loc=constraint.loc) from None
        raise


def _audit_numbers(name: str, field: types.Array, given: types.Type, place: ir.Loc) -> None:
    element = given.dtype if isinstance(given, types.Array) and given.ndim == 1 else given
    if not isinstance(element, _NUMBER):
        cause = f"State.{name} takes an array of one dimension or a number, not {given}"
        raise TypingError(cause, loc=place)
    if isinstance(element, types.Float) and field.dtype == types.int64:
        cause = f"State.{name} is an array of int, but gets floats; declare it float"
        raise TypingError(cause, loc=place)


class FieldsLower(Lower):
    @cached_property  # Numba asks at every variable
    def _disable_sroa_like_opt(self) -> bool:
        """Variables that point at fields must be in memory, for an assignment to redirect them."""
        return any(aliasing.assignments(self.func_ir, self.fndesc.typemap))

    @property
    def _code(self) -> Code:
        return Code(self.context, self.builder)

    def pre_lower(self) -> None:
        super().pre_lower()
        snapshots.refuse_stale(self.func_ir, self.fndesc.typemap)

    def lower_inst(self, inst: ir.Stmt) -> None:
        kinds = self.fndesc.typemap
        if not aliasing.assigned_field(inst, kinds):
            super().lower_inst(inst)
        elif not aliasing.follows_update(self.func_ir, kinds, inst):
            self._assign(inst, self.typeof(inst.target.name))

    def _assign(self, inst: ir.Stmt, kind: StateType) -> None:
        builder, state = self.builder, self.loadvar(inst.target.name)
        given, value = self.typeof(inst.value.name), self.loadvar(inst.value.name)
        address, length = (
            kind.address(builder, state, inst.attr),
            kind.length(builder, state, inst.attr),
        )
        if not isinstance(given, AnySet):
            with builder.if_then(builder.not_(self._is_itself(given, value, address, length))):
                aliasing.detach_readers(self, inst, address, length)
                element = kind.kinds[inst.attr].dtype
                self._fill(inst.attr, element, address, length, inst.value, None)
            return
        aliasing.detach_readers(self, inst, address, length)
        if not given.width:
            cgutils.raw_memmove(builder, address, builder.extract_value(value, 0), length, 8)
        else:
            store_bits(builder, bits_of(builder, given, value), address)
            self._require_inside(address, given.width, builder.extract_value(state, 2))

    def _is_itself(self, given: types.Type, value: Value, address: Value, length: Value) -> Value:
        """Whether a field is given the array that it has, which then stays the field's."""
        if not (isinstance(given, types.Array) and given.mutable and given.layout == "C"):
            return cgutils.false_bit
        builder, array = self.builder, self.context.make_array(given)(*self._code, value)
        is_here = builder.icmp_unsigned("==", builder.bitcast(array.data, address.type), address)
        return builder.and_(is_here, builder.icmp_signed("==", array.nitems, length))

    def _require_inside(self, address: Value, width: int, set_size: Value) -> None:
        """The last word has room for members that the model's sets cannot have."""
        builder = self.builder
        last = builder.load(builder.gep(address, [WORD(width - 1)]))
        used = builder.sub(WORD(64 * width), builder.ctlz(last, cgutils.false_bit))
        self._code.stop_if(builder.icmp_signed(">", used, set_size), OUTSIDE)

    def lower_expr(self, resty: types.Type, expr: ir.Expr) -> Value:
        if expr.op == "call" and len(expr.args) == 1 and not (expr.kws or expr.vararg):
            function, given = flow.constant(self.func_ir, expr.func), expr.args[0].name
            if (function is min or function is max) and isinstance(self.typeof(given), AnySet):
                words = Words(self.builder, self.typeof(given), self.loadvar(given))
                return extreme_member(self._code, words, function is min)  # Numba's would loop
        if expr.op == "call" and not (expr.args or expr.kws or expr.vararg):
            callee = self.typeof(expr.func.name)
            is_method = isinstance(getattr(callee, "this", None), types.Array)
            if is_method and aliasing.field_of(self.func_ir, self.fndesc.typemap, expr.func):
                name = getattr(flow.definition(self.func_ir, expr.func), "attr", None)
                if name in ("sum", "min", "max") and callee.this.layout == "C":
                    return reduced(self._code, name, callee.this, self.loadvar(expr.func.name))
        name = aliasing.updated_array(self.func_ir, self.fndesc.typemap, expr)
        if not name or expr.fn not in _UPDATES:
            return super().lower_expr(resty, expr)
        kind, value = self.typeof(expr.lhs.name), self.loadvar(expr.lhs.name)
        _audit_numbers(name, kind, self.typeof(expr.rhs.name), expr.loc)
        array = self.context.make_array(kind)(self.context, self.builder, value)
        self._fill(name, kind.dtype, array.data, array.nitems, expr.rhs, expr.fn)
        return value

    def _fill(
        self,
        name: str,
        element: types.Type,
        address: Value,
        length: Value,
        source: ir.Var,
        update: flow.Operator | None,
    ) -> None:
        context, builder = self._code
        given, value = self.typeof(source.name), self.loadvar(source.name)
        first = builder.bitcast(address, context.get_value_type(element).as_pointer())
        if isinstance(given, types.Array):
            array = context.make_array(given)(context, builder, value)
            cause = f"ValueError: State.{name} gets an array of another length; see array_size"
            self._code.stop_if(builder.icmp_signed("!=", array.nitems, length), cause)
        # Such as `state.room[::-1]`, which must be read before any of it is written.
        may_overlap = isinstance(given, types.Array) and given.mutable and given.layout != "C"
        results = builder.alloca(first.type.pointee, length) if may_overlap else first
        with cgutils.for_range(builder, length) as loop:
            number, kind = value, given
            if isinstance(given, types.Array):
                item = cgutils.get_item_pointer(context, builder, given, array, [loop.index])
                number, kind = context.unpack_value(builder, given.dtype, item), given.dtype
            number = context.cast(builder, number, kind, element)
            if update:
                number = updated(
                    self._code,
                    _UPDATES[update],
                    builder.load(builder.gep(first, [loop.index])),
                    number,
                )
            builder.store(number, builder.gep(results, [loop.index]))
        if may_overlap:
            cgutils.raw_memcpy(builder, first, results, length, 8)
