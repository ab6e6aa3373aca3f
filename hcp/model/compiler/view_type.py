"""Data and Tables in compiled code: one pointer, from which a field is loaded where it is used.

Passing the tuple itself would copy seven words an array, and count references, at every call.
"""

import numba
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from hcp.model.compiler.set_type import WORD, SetsType, SetType
from hcp.model.compiler.sets.stored import stored_set
from hcp.model.running.packing import ArrayForm, Form, TupleForm, width

NUMBERS = {"int": types.int64, "float": types.float64, "bool": types.boolean}


class ViewType(types.Type):
    def __init__(self, form: TupleForm, set_width: int, writable: bool) -> None:
        self.form, self.set_width, self.writable = form, set_width, writable
        self.names: tuple[str, ...] = getattr(form.owner, "_fields", ())
        super().__init__(f"View<{_spelled_out(form)},{set_width},{writable=}>")

    def kind_of(self, form: Form) -> types.Type:
        if isinstance(form, ArrayForm):
            element = numba.from_dtype(form.dtype)
            return types.Array(element, form.dimensions, "C", readonly=not self.writable)
        if isinstance(form, TupleForm):
            return types.BaseTuple.from_types([self.kind_of(p) for p in form.parts], form.owner)
        if form == "set":
            return SetType("stored", self.set_width)
        return SetsType(self.set_width) if form == "sets" else NUMBERS[form]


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
        return fixed_word(builder, block, offset)

    def pointer(offset: int) -> Value:
        return builder.inttoptr(word(offset), WORD.as_pointer())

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
        if form == "set":
            return stored_set(builder, kind, pointer(offset))
        if form == "sets":
            return cgutils.make_anonymous_struct(builder, [pointer(offset), word(offset + 1)])
        if form == "bool":
            return builder.trunc(word(offset), context.get_value_type(kind))
        return builder.bitcast(word(offset), context.get_value_type(kind))

    return part_of(view.form, view.names.index(name), 0)


def fixed_word(builder: IRBuilder, block: Value, offset: int) -> Value:
    """A word that stays the same during a call, so that LLVM may load it once."""
    loaded = builder.load(builder.gep(block, [WORD(offset)]))
    loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
    return loaded


def make_array(
    context: BaseContext, builder: IRBuilder, kind: types.Type, address: Value, shape: list[Value]
) -> Value:
    """A contiguous array over memory that somebody else owns."""
    element = context.get_data_type(kind.dtype)
    strides = [WORD(context.get_abi_sizeof(element))]
    for length in reversed(shape):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    convert = builder.inttoptr if address.type == WORD else builder.bitcast
    context.populate_array(
        array,
        data=convert(address, element.as_pointer()),
        shape=shape,
        strides=strides[1:],
        itemsize=strides[-1],
        meminfo=None,
    )
    return array._getvalue()
