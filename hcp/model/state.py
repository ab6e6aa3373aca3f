"""The types that a model declares its state with, as they behave in plain Python."""

from collections.abc import Iterable, Iterator
from numbers import Integral, Real
from operator import index
from typing import Annotated, Any, Self, TypeVar

_Number = TypeVar("_Number")

# Of two states that agree in all other fields, the one with less, or more, of this is no worse.
Less = Annotated[_Number, "less"]
More = Annotated[_Number, "more"]


class Set:
    """A set of integers from 0 up to `size`. Compiled, it is a bit set inside the state."""

    __slots__ = ("_bits", "_size")

    def __init__(self, size: int, members: Iterable[int] = ()) -> None:
        self._size, self._bits = size, 0
        for member in members:
            self.add(member)

    def add(self, member: int) -> None:
        if not 0 <= member < self._size:
            raise IndexError(f"a set holds 0 to {self._size - 1}, not {member}; see set_size")
        self._bits |= 1 << index(member)

    def remove(self, member: int) -> None:
        if member not in self:
            raise KeyError(f"{member} is not in the set")
        self._bits ^= 1 << index(member)

    def discard(self, member: int) -> None:
        if member in self:
            self.remove(member)

    def clear(self) -> None:
        self._bits = 0

    def word(self, number: int) -> int:
        """Members 64 * number to 64 * number + 63, as the bits of a signed integer."""
        bits = self._bits >> 64 * index(number) & (2**64 - 1) if number >= 0 else 0
        return bits - (bits >> 63 << 64)

    def __contains__(self, member: int) -> bool:
        return bool(member >= 0 and self._bits >> index(member) & 1)

    def __len__(self) -> int:
        return self._bits.bit_count()

    def __iter__(self) -> Iterator[int]:
        # Word by word, as compiled code does, so that both see the same changes during a loop.
        for first in range(0, self._size, 64):
            bits = self._bits >> first & (2**64 - 1)
            while bits:
                yield first + (bits & -bits).bit_length() - 1
                bits &= bits - 1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Set) and self._bits == other._bits

    def __hash__(self) -> int:
        return hash(self._bits)

    def __copy__(self) -> "Set":
        twin = Set(self._size)
        twin._bits = self._bits
        return twin

    def __repr__(self) -> str:
        return "{" + ", ".join(map(str, self)) + "}"


def _whole(name: str, value: Any) -> int:
    if not isinstance(value, Real) or isinstance(value, Integral):
        return index(bool(value) if getattr(value, "dtype", None) == "bool" else value)
    if not (float(value).is_integer() and abs(float(value)) <= 2**53):
        raise TypeError(f"State.{name} is an int, but gets a float, {value}; declare it float")
    return int(float(value))


class State:
    """The base of a model's state. Fields are int, float, bool or Set, and start at zero."""

    stage: int  # the index of the next decision; hcp advances it

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "stage" or name not in self.__dict__:
            raise AttributeError(f"{name} is not a field that a model can set")
        kind = type(self.__dict__[name])
        if kind is Set:
            value = value.__copy__()
        elif kind is int:
            value = _whole(name, value)
        else:
            value = kind(value)
        self.__dict__[name] = value

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        for name, value in self.__dict__.items():
            twin.__dict__[name] = value.__copy__() if type(value) is Set else value
        return twin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))

    def __repr__(self) -> str:
        return "State(" + ", ".join(f"{key}={value}" for key, value in self.__dict__.items()) + ")"
