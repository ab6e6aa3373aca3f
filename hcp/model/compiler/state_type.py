"""A state in compiled code: a pointer to the engine's words, whatever the instance's size."""

from collections.abc import Sequence

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.imputils import lower_setattr_generic
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from hcp.model.compiler.set_type import MEMBERS, WORD, SetType
from hcp.model.layout import STAGE, Layout

_NUMBERS = {"int": types.int64, "float": types.float64, "bool": types.boolean}


class StateType(types.Type):
    def __init__(self, layout: Layout, writable: bool) -> None:
        self.layout, self.writable = layout, writable
        self.kinds = {
            name: _NUMBERS.get(kind, SetType(writable)) for name, kind, _ in layout.fields
        }
        self.kinds["stage"] = types.int64
        fields = ",".join(f"{name}:{kind}" for name, kind, _ in layout.fields)
        super().__init__(f"State<{fields},{writable=}>")

    def address(self, builder: IRBuilder, state: Value, name: str) -> Value:
        words, sets = (STAGE, 0) if name == "stage" else self.layout.place(name)
        offset = builder.add(WORD(words), builder.mul(WORD(sets), builder.extract_value(state, 1)))
        return builder.gep(builder.extract_value(state, 0), [offset])


@register_model(StateType)
class _StateModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        super().__init__(manager, kind, MEMBERS)


@infer_getattr
class _StateFields(AttributeTemplate):
    key = StateType

    def generic_resolve(self, state: StateType, name: str) -> types.Type | None:
        return state.kinds.get(name)


@lower_getattr_generic(StateType)
def _get_field(
    context: BaseContext, builder: IRBuilder, kind: StateType, state: Value, name: str
) -> Value:
    address, field = kind.address(builder, state, name), kind.kinds[name]
    if isinstance(field, SetType):
        return builder.insert_value(state, address, 0)
    word = builder.load(address)
    if field == types.boolean:
        return builder.icmp_signed("!=", word, WORD(0))
    return builder.bitcast(word, context.get_value_type(field))


@lower_setattr_generic(StateType)
def _set_field(
    context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value], name: str
) -> None:
    (kind, given), (state, value) = call.args, args
    address, field = kind.address(builder, state, name), kind.kinds[name]
    if isinstance(field, SetType):
        source, count = builder.extract_value(value, 0), builder.extract_value(state, 1)
        cgutils.raw_memmove(builder, address, source, count, 8)
        return
    value = context.cast(builder, value, given, field)
    store_word(builder, value, field, address)


def store_word(builder: IRBuilder, value: Value, kind: types.Type, address: Value) -> None:
    word = builder.zext(value, WORD) if kind == types.boolean else builder.bitcast(value, WORD)
    builder.store(word, address)
