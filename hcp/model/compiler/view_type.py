"""Data and Tables in compiled code: one pointer, from which a field is loaded where it is used.

Passing the tuple itself would copy seven words an array, and count references, at every call.
"""

import numba
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from hcp.model.compiler.set_type import WORD
from hcp.model.running.packing import ArrayForm, Form, TupleForm, width

_NUMBERS = {"int": types.int64, "float": types.float64, "bool": types.boolean}


class ViewType(types.Type):
    def __init__(self, form: TupleForm, writable: bool) -> None:
        self.form, self.writable = form, writable
        self.names: tuple[str, ...] = getattr(form.owner, "_fields", ())
        super().__init__(f"View<{_spelled_out(form)},{writable=}>")

    def kind_of(self, form: Form) -> types.Type:
        if isinstance(form, ArrayForm):
            element = numba.from_dtype(form.dtype)
            return types.Array(element, form.dimensions, "C", readonly=not self.writable)
        if isinstance(form, TupleForm):
            return types.BaseTuple.from_types([self.kind_of(p) for p in form.parts], form.owner)
        return _NUMBERS[form]


def _spelled_out(form: Form) -> str:
    if isinstance(form, TupleForm):
        names = getattr(form.owner, "_fields", range(len(form.parts)))
        parts = (
            f"{name}:{_spelled_out(part)}" for name, part in zip(names, form.parts, strict=True)
        )
        return f"{form.owner.__name__}({','.join(parts)})"
    return f"{form.dtype}[{form.dimensions}]" if isinstance(form, ArrayForm) else form


@register_model(ViewType)
class _ViewModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@infer_getattr
class _ViewFields(AttributeTemplate):
    key = ViewType

    def generic_resolve(self, view: ViewType, name: str) -> types.Type | None:
        return view.kind_of(view.form.parts[view.names.index(name)]) if name in view.names else None


@lower_getattr_generic(ViewType)
def _get_field(
    context: BaseContext, builder: IRBuilder, view: ViewType, block: Value, name: str
) -> Value:
    def word(offset: int) -> Value:
        loaded = builder.load(builder.gep(block, [WORD(offset)]))
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    def part_of(whole: TupleForm, position: int, offset: int) -> Value:
        return load(whole.parts[position], offset + sum(map(width, whole.parts[:position])))

    def load(form: Form, offset: int) -> Value:
        kind = view.kind_of(form)
        if isinstance(form, TupleForm):
            parts = [part_of(form, position, offset) for position in range(len(form.parts))]
            return context.make_tuple(builder, kind, parts)
        if isinstance(form, ArrayForm):
            shape = [word(offset + 1 + axis) for axis in range(form.dimensions)]
            return make_array(context, builder, kind, word(offset), shape)
        if form == "bool":
            return builder.trunc(word(offset), context.get_value_type(kind))
        return builder.bitcast(word(offset), context.get_value_type(kind))

    return part_of(view.form, view.names.index(name), 0)


def make_array(
    context: BaseContext, builder: IRBuilder, kind: types.Type, address: Value, shape: list[Value]
) -> Value:
    """A contiguous array over memory that somebody else owns."""
    element = context.get_data_type(kind.dtype)
    strides = [WORD(context.get_abi_sizeof(element))]
    for length in reversed(shape):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    context.populate_array(
        array,
        data=builder.inttoptr(address, element.as_pointer()),
        shape=shape,
        strides=strides[1:],
        itemsize=strides[-1],
        meminfo=None,
    )
    return array._getvalue()
