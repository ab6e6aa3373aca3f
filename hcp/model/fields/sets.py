"""`hcp.Set` and `hcp.Sets` in plain Python. compiler/sets has their compiled twins."""

import operator as op
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import index
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

LARGEST_FIXED_SIZE = 8192  # of sets that are computed or stored; a state's own may be larger

Operand: TypeAlias = "Set | set[int]"


class Set:
    """A set of integers from 0 to `size - 1`, with the operators of a Python set.

    It may be a field of a state, of `Data` or of the tables. Compiled, it is a bit set.
    `a |= b` is `a = a | b`: it changes the variable or the field, and no other name for the set.
    """

    __slots__ = ("_bits", "_size")
    __array_ufunc__ = None  # or NumPy would take `members & array` for its own

    def __init__(self, size: int, members: Iterable[int] = ()) -> None:
        self._size, self._bits = size, 0
        for member in members.tolist() if isinstance(members, np.ndarray) else members:
            if isinstance(member, bool) and isinstance(members, np.ndarray):
                raise TypeError("a set is made of its members, not of flags; use np.flatnonzero")
            self.add(member)

    def add(self, member: int) -> None:
        """Add a member."""
        if not 0 <= member < self._size:
            raise IndexError(f"a set holds 0 to {self._size - 1}, not {member}; see set_size")
        self._bits |= 1 << index(member)

    def remove(self, member: int) -> None:
        """Remove a member, which must be in the set."""
        if member not in self:
            raise KeyError(f"{member} is not in the set")
        self._bits ^= 1 << index(member)

    def discard(self, member: int) -> None:
        """Remove a member if it is in the set."""
        if member in self:
            self.remove(member)

    def clear(self) -> None:
        """Remove all members."""
        self._bits = 0

    def copy(self) -> "Set":
        """A set with the same members, which later changes of this one leave alone."""
        return from_bits(self._size, self._bits)

    __copy__ = copy

    def word(self, number: int) -> int:
        """Members 64 * number to 64 * number + 63, as the bits of a signed integer."""
        bits = self._bits >> 64 * index(number) & (2**64 - 1) if number >= 0 else 0
        return bits - (bits >> 63 << 64)

    def sum(self, values: np.ndarray) -> float:
        """The sum of `values[member]` over the members."""
        if not isinstance(values, np.ndarray) or values.ndim != 1:
            raise TypeError("sum takes an array with a number for each member")
        total = 0.0 if values.dtype.kind == "f" else 0
        for value in values[list(self)].tolist():
            total += value
        return total

    def isdisjoint(self, other: Operand) -> bool:
        """Whether the two sets have no member in common."""
        return not self & other

    def _combined(self, operator: Callable[[int, int], int], other: Operand) -> "Set":
        bits = operator(self._bits, bits_of(other))
        return from_bits(max(self._size, getattr(other, "_size", bits.bit_length())), bits)

    def __or__(self, other: Operand) -> "Set":
        return self._combined(op.or_, other)

    def __xor__(self, other: Operand) -> "Set":
        return self._combined(op.xor, other)

    def __and__(self, other: Operand) -> "Set":
        return self._combined(op.and_, other)

    def __sub__(self, other: Operand) -> "Set":
        return self._combined(lambda ours, theirs: ours & ~theirs, other)

    def __rsub__(self, other: Operand) -> "Set":
        return self._combined(lambda ours, theirs: theirs & ~ours, other)

    __ror__, __rxor__, __rand__ = __or__, __xor__, __and__

    def __le__(self, other: Operand) -> bool:
        return not self._bits & ~bits_of(other)

    def __ge__(self, other: Operand) -> bool:
        return not bits_of(other) & ~self._bits

    def __lt__(self, other: Operand) -> bool:
        return self <= other and self != other

    def __gt__(self, other: Operand) -> bool:
        return self >= other and self != other

    def __eq__(self, other: object) -> bool:
        if isinstance(other, set):
            return set(self) == other
        return isinstance(other, Set) and self._bits == other._bits

    def __hash__(self) -> int:
        return hash(self._bits)

    def __contains__(self, member: int) -> bool:
        return bool(member >= 0 and self._bits >> index(member) & 1)

    def __len__(self) -> int:
        return self._bits.bit_count()

    def __iter__(self) -> Iterator[int]:
        # Word by word, as compiled code does, so that both see the same changes during a loop.
        first = 0
        while rest := self._bits >> first:
            bits = rest & (2**64 - 1)
            while bits:
                yield first + (bits & -bits).bit_length() - 1
                bits &= bits - 1
            first += 64

    def __repr__(self) -> str:
        return "{" + ", ".join(map(str, self)) + "}"


class Sets:
    """A read-only set for each index, such as the predecessors of each job.

    Given a matrix, `sets[row]` holds the columns that are true in that row. It may also be given a
    list of `Set`.
    """

    __slots__ = ("_rows", "_size")

    def __init__(self, matrix: ArrayLike | Sequence[Set]) -> None:
        if isinstance(matrix, list | tuple) and all(isinstance(row, Set) for row in matrix):
            self._size: int = max((row._size for row in matrix), default=0)
            self._rows: list[int] = [row._bits for row in matrix]
            return
        flags = np.asarray(matrix)
        if flags.ndim != 2 or flags.dtype.kind not in "biuf":
            raise TypeError(
                "Sets takes a matrix with a row of flags for each set, or a list of Set"
            )
        packed = np.packbits(flags != 0, axis=1, bitorder="little")
        self._size = flags.shape[1]
        self._rows = [int.from_bytes(row.tobytes(), "little") for row in packed]

    def union(self, members: Set) -> Set:
        """The union of `self[member]` over the members."""
        if not isinstance(members, Set):
            raise TypeError(f"union takes an hcp.Set, not {type(members).__name__}")
        bits = 0
        for member in members:
            bits |= self[member]._bits
        return from_bits(self._size, bits)

    def __getitem__(self, position: int) -> Set:
        if not -len(self._rows) <= index(position) < len(self._rows):
            raise IndexError(f"there are {len(self._rows)} sets, so none has the index {position}")
        return from_bits(self._size, self._rows[position])

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Set]:
        return (from_bits(self._size, bits) for bits in self._rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sets) and self._rows == other._rows

    def __hash__(self) -> int:
        return hash(tuple(self._rows))

    def __repr__(self) -> str:
        return f"Sets({list(self)})"


def from_bits(size: int, bits: int) -> Set:
    members = Set.__new__(Set)
    members._size, members._bits = size, bits
    return members


def bits_of(members: Operand) -> int:
    if isinstance(members, Set):
        return members._bits
    if not isinstance(members, set):
        kind = type(members).__name__
        raise TypeError(f"a set goes with another set, not with {kind}; write {{member}} for one")
    return Set(LARGEST_FIXED_SIZE, members)._bits


def assigned(name: str, field: Set, value: object) -> Set:
    """What a state's field holds once it is given `value`."""
    if not isinstance(value, Set):
        raise TypeError(f"State.{name} is an hcp.Set, but gets {type(value).__name__}")
    if value._bits >> field._size:
        raise IndexError(f"a set holds 0 to {field._size - 1}, not {max(value)}; see set_size")
    return from_bits(field._size, value._bits)


def words_for(set_size: int) -> int:
    return max(1, -(-set_size // 64))


def rows_of(sets: Set | Sets) -> list[int]:
    """The bits of each set."""
    return [sets._bits] if isinstance(sets, Set) else sets._rows


def as_flags(sets: Set | Sets, size: int) -> np.ndarray:
    """Whether each of the first `size` integers is a member, with a row for each of `Sets`."""
    rows, width, mask = rows_of(sets), -(-size // 8), (1 << size) - 1
    packed = np.frombuffer(b"".join((row & mask).to_bytes(width, "little") for row in rows), "u1")
    flags = np.unpackbits(packed.reshape(len(rows), width), axis=1, count=size, bitorder="little")
    return (flags[0] if isinstance(sets, Set) else flags).astype(bool)
