"""The types that a model declares its state with, as they behave in plain Python."""

from collections.abc import Hashable
from numbers import Integral, Real
from operator import index
from typing import Annotated, Any, Self, TypeVar

import numpy as np

from hcp.model.fields import arrays, sets
from hcp.model.fields.sets import Set as Set

_Number = TypeVar("_Number")

# Of two states that agree in all other fields, the one with less, or more, of this is no worse.
Less = Annotated[_Number, "less"]
More = Annotated[_Number, "more"]


def _whole(name: str, value: Any) -> int:
    if not isinstance(value, Real) or isinstance(value, Integral):
        return index(bool(value) if getattr(value, "dtype", None) == "bool" else value)
    if not (float(value).is_integer() and abs(float(value)) <= 2**53):
        raise TypeError(f"State.{name} is an int, but gets a float, {value}; declare it float")
    return int(float(value))


class State:
    """The base of a model's state. Fields are numbers, flags, sets or arrays, and start at zero."""

    stage: int  # the index of the next decision; hcp advances it

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "stage" or name not in self.__dict__:
            raise AttributeError(f"{name} is not a field that a model can set")
        kind = type(field := self.__dict__[name])
        if kind is Set:
            value = sets.assigned(name, field, value)
        elif kind is np.ndarray:
            value = arrays.assigned(name, field, value)
        elif kind is int:
            value = _whole(name, value)
        else:
            value = kind(value)
        self.__dict__[name] = value

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        for name, value in self.__dict__.items():
            twin.__dict__[name] = value.copy() if type(value) in (Set, np.ndarray) else value
        return twin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and values_of(self) == values_of(other)

    def __hash__(self) -> int:
        return hash(tuple(values_of(self).values()))

    def __repr__(self) -> str:
        fields = (f"{name}={value}" for name, value in values_of(self).items())
        return f"State({', '.join(fields)})"


def values_of(state: State) -> dict[str, Hashable]:
    """The stage and the fields, with each array as a tuple, so that they can be compared."""
    return {
        name: tuple(value.tolist()) if type(value) is np.ndarray else value
        for name, value in vars(state).items()
    }
