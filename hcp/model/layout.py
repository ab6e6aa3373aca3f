"""Where a state's fields lie in the 64-bit words that the engine stores."""

from typing import Annotated, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np

from hcp.errors import ModelError
from hcp.model.state import Set, State

COST, STAGE, FIRST_FIELD = range(3)
_KINDS = {int: "int", float: "float", bool: "bool", Set: "set"}


class Field(NamedTuple):
    name: str
    kind: str  # int, float, bool or set
    prefer: str | None  # less or more


class Layout(NamedTuple):
    """Cost and stage, then the Less and More fields, the other numbers, and the sets."""

    fields: tuple[Field, ...]

    @property
    def numbers(self) -> int:
        return sum(field.kind != "set" for field in self.fields)

    def place(self, name: str) -> tuple[int, int]:
        """A field starts after this many single words and this many sets."""
        position = [field.name for field in self.fields].index(name)
        return FIRST_FIELD + min(position, self.numbers), max(position - self.numbers, 0)

    def offset(self, name: str, set_words: int) -> int:
        words, sets = self.place(name)
        return words + sets * set_words

    def blank(self, state_class: type[State], set_size: int) -> State:
        state = object.__new__(state_class)
        zeros = {"int": 0, "float": 0.0, "bool": False}
        state.__dict__["stage"] = 0
        for name, kind, _ in self.fields:
            state.__dict__[name] = Set(set_size) if kind == "set" else zeros[kind]
        return state

    def unpack(self, state_class: type[State], set_size: int, words: np.ndarray) -> State:
        """The plain Python state that the engine's words stand for."""
        state, set_words = self.blank(state_class, set_size), words_for(set_size)
        state.__dict__["stage"] = int(words[STAGE])
        for name, kind, _ in self.fields:
            first = self.offset(name, set_words)
            if kind == "set":
                part = words[first : first + set_words].view(np.uint8)
                members = np.flatnonzero(np.unpackbits(part, bitorder="little"))
                setattr(state, name, Set(set_size, members.tolist()))
            else:
                setattr(state, name, words.view(np.float64 if kind == "float" else np.int64)[first])
        return state


def words_for(set_size: int) -> int:
    return max(1, -(-set_size // 64))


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
            f"State.{name} must be int, float, bool, hcp.Set, "
            "or a number marked as in hcp.Less[int] or hcp.More[float]"
        )
    return Field(name, _KINDS[hint], prefer)
