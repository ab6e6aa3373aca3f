"""Where a state's fields lie in the 64-bit words that the engine stores."""

from typing import Annotated, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np

from hcp.errors import ModelError
from hcp.model.fields.arrays import Array
from hcp.model.fields.sets import Set, from_bits, words_for
from hcp.model.state import State

COST, STAGE, FIRST_FIELD = range(3)
_KINDS: dict[object, str] = {int: "int", float: "float", bool: "bool", Set: "set"}
_KINDS |= {Array[int]: "int[]", Array[float]: "float[]"}


class Field(NamedTuple):
    name: str
    kind: str  # int, float, bool, set, int[] or float[]
    prefer: str | None  # less or more

    @property
    def is_array(self) -> bool:
        return self.kind.endswith("[]")

    @property
    def element(self) -> str:
        return self.kind.removesuffix("[]")


class Extent(NamedTuple):
    """What an instance decides of a state's size."""

    set_size: int
    lengths: tuple[int, ...] = ()  # of the arrays, in the order of the layout


class Layout(NamedTuple):
    """Cost and stage, then the Less and More fields, the other numbers and arrays, and the sets."""

    fields: tuple[Field, ...]

    @property
    def arrays(self) -> list[str]:
        return [field.name for field in self.fields if field.is_array]

    def place(self, name: str) -> tuple[int, int, int]:
        """A field starts after this many single words, arrays and sets."""
        before = self.fields[: [field.name for field in self.fields].index(name)]
        arrays = sum(field.is_array for field in before)
        sets = sum(field.kind == "set" for field in before)
        return FIRST_FIELD + len(before) - arrays - sets, arrays, sets

    def widths(self, extent: Extent) -> list[tuple[Field, int]]:
        """Each field, with its number of words."""
        lengths, set_words = iter(extent.lengths), words_for(extent.set_size)
        return [
            (field, next(lengths) if field.is_array else set_words if field.kind == "set" else 1)
            for field in self.fields
        ]

    def blank(self, state_class: type[State], extent: Extent) -> State:
        count = FIRST_FIELD + sum(width for _, width in self.widths(extent))
        return self.unpack(state_class, extent, np.zeros(count, np.int64))

    def unpack(self, state_class: type[State], extent: Extent, words: np.ndarray) -> State:
        """The plain Python state that the engine's words stand for."""
        state, first = object.__new__(state_class), FIRST_FIELD
        vars(state)["stage"] = int(words[STAGE])
        for field, width in self.widths(extent):
            vars(state)[field.name] = _value(field, words[first : first + width], extent.set_size)
            first += width
        return state


def _value(field: Field, words: np.ndarray, set_size: int) -> object:
    if field.kind == "set":
        return from_bits(set_size, int.from_bytes(words.tobytes(), "little"))
    numbers = words.view(np.float64 if field.element == "float" else np.int64)
    if field.is_array:
        return numbers.copy()
    return bool(numbers[0]) if field.kind == "bool" else numbers.item()


def layout_of(state_class: object) -> Layout:
    if not (isinstance(state_class, type) and issubclass(state_class, State)):
        raise ModelError("State must be a class derived from hcp.State")
    if "stage" in vars(state_class).get("__annotations__", {}):
        raise ModelError("every state has a stage already; remove that field from State")
    hints = get_type_hints(state_class, include_extras=True)
    fields = [_field(name, hint) for name, hint in hints.items() if name != "stage"]
    for field in fields:
        if hasattr(state_class, field.name):
            raise ModelError(f"State.{field.name} has a default; set its value in initial instead")
    return Layout(tuple(sorted(fields, key=lambda field: (field.kind == "set", not field.prefer))))


def _field(name: str, hint: object) -> Field:
    prefer = None
    if get_origin(hint) is Annotated:
        hint, *marks = get_args(hint)
        prefer = next((mark for mark in marks if mark in ("less", "more")), None)
    if hint not in _KINDS or (prefer and hint is Set):
        raise ModelError(
            f"State.{name} must be int, float, bool, hcp.Set, hcp.Array[int], hcp.Array[float], "
            "or a number or an array marked as in hcp.Less[int] or hcp.More[hcp.Array[float]]"
        )
    return Field(name, _KINDS[hint], prefer)
