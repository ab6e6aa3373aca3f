"""A state in compiled code: a pointer to the engine's words, and the sizes of its fields."""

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

from hcp.model.compiler.set_type import MEMBERS, WORD, WORDS, SetType
from hcp.model.compiler.view_type import NUMBERS, fixed_word, make_array
from hcp.model.layout import STAGE, Field, Layout


class StateType(types.Type):
    def __init__(self, layout: Layout, width: int, writable: bool) -> None:
        """`width` is the number of words in a set, or 0 for any."""
        self.layout, self.width, self.writable = layout, width, writable
        self.kinds = {field.name: self._kind_of(field) for field in layout.fields}
        self.kinds["stage"] = types.int64
        fields = ",".join(f"{name}:{kind}" for name, kind, _ in layout.fields)
        super().__init__(f"State<{fields},{width},{writable=}>")

    def _kind_of(self, field: Field) -> types.Type:
        if field.is_array:
            return types.Array(NUMBERS[field.element], 1, "C", readonly=not self.writable)
        return NUMBERS.get(field.kind, SetType("state", self.width, self.writable))

    def address(self, builder: IRBuilder, state: Value, name: str) -> Value:
        words, arrays, sets = (STAGE, 0, 0) if name == "stage" else self.layout.place(name)
        offset = builder.add(WORD(words), builder.mul(WORD(sets), self._set_words(builder, state)))
        for array in self.layout.arrays[:arrays]:
            offset = builder.add(offset, self.length(builder, state, array))
        return builder.gep(builder.extract_value(state, 0), [offset])

    def length(self, builder: IRBuilder, state: Value, name: str) -> Value:
        """The number of words in a set or an array."""
        if name not in self.layout.arrays:
            return self._set_words(builder, state)
        data = builder.extract_value(state, 3)  # see Packed
        return fixed_word(builder, data, -1 - self.layout.arrays.index(name))

    def _set_words(self, builder: IRBuilder, state: Value) -> Value:
        return WORD(self.width) if self.width else builder.extract_value(state, 1)


@register_model(StateType)
class _StateModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
        super().__init__(manager, kind, [*MEMBERS, ("data", WORDS)])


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
        sizes = kind.length(builder, state, name), builder.extract_value(state, 2)
        return cgutils.make_anonymous_struct(builder, [address, *sizes])
    if isinstance(field, types.Array):
        return make_array(context, builder, field, address, [kind.length(builder, state, name)])
    word = builder.load(address)
    if field == types.boolean:
        return builder.icmp_signed("!=", word, WORD(0))
    return builder.bitcast(word, context.get_value_type(field))


@lower_setattr_generic(StateType)
def _set_number(
    context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value], name: str
) -> None:
    """Sets and arrays are assigned in semantics/fields.py."""
    (kind, given), (state, value) = call.args, args
    address, field = kind.address(builder, state, name), kind.kinds[name]
    store_word(builder, context.cast(builder, value, given, field), field, address)


def store_word(builder: IRBuilder, value: Value, kind: types.Type, address: Value) -> None:
    word = builder.zext(value, WORD) if kind == types.boolean else builder.bitcast(value, WORD)
    builder.store(word, address)
