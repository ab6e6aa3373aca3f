"""Arrays and sets that refuse what Python lets pass: a write to the data, or a negative index."""

import ast
import inspect
import linecache
from collections.abc import Iterator
from copy import copy
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from hcp.model.fields.sets import Set, Sets


class Guarded(np.ndarray):
    """`cost[-1]` counts from the end, as written. `cost[stage - 1]` must not do so by accident."""

    def __getitem__(self, index: Any) -> Any:
        _refuse_wrapping(index)
        return super().__getitem__(index)

    def __setitem__(self, index: Any, value: Any) -> None:
        _refuse_wrapping(index)
        super().__setitem__(index, value)

    def __array_wrap__(
        self, array: np.ndarray, context: object = None, return_scalar: bool = False
    ) -> Any:
        return array[()] if return_scalar else array

    def __iter__(self) -> Iterator[Any]:
        return iter(self.view(np.ndarray))


class _StoredSet(Set):
    __slots__ = ()

    def _refuse(self, member: int = 0) -> None:
        raise TypeError("a set in the data or the tables is read-only")

    add = remove = discard = clear = _refuse


class _GuardedSets(Sets):
    __slots__ = ()

    def __getitem__(self, position: int) -> Set:
        _refuse_wrapping(position)
        members = super().__getitem__(position)
        members.__class__ = _StoredSet
        return members


def guard_arrays_of(state: object, names: list[str]) -> None:
    """Has the state, and its copies, give these fields as `Guarded` views."""
    if names:
        plain: type = type(state)
        object.__setattr__(state, "__class__", _with_guarded_arrays(plain, *names))


@lru_cache(maxsize=4)
def _with_guarded_arrays(state_class: type, *names: str) -> type:
    def view(name: str) -> property:
        return property(lambda state: vars(state)[name].view(Guarded))

    return type(state_class.__name__, (state_class,), {name: view(name) for name in names})


def guard(value: Any, writable: bool) -> Any:
    """The same data or tables, with each array as a `Guarded` view, and each set guarded."""
    if isinstance(value, Set | Sets):
        twin = copy(value)
        twin.__class__ = _StoredSet if isinstance(value, Set) else _GuardedSets
        return twin
    if isinstance(value, np.ndarray):
        view = value.view(Guarded)
        view.flags.writeable &= writable
        return view
    if hasattr(value, "_fields"):
        return type(value)(*(guard(part, writable) for part in value))
    return value


def _refuse_wrapping(index: object) -> None:
    for axis, part in enumerate(index if type(index) is tuple else (index,)):
        if isinstance(part, int | np.integer) and part < 0 and _is_computed(axis):
            raise IndexError(f"index {part} is negative, and would count from the end")


def _is_computed(axis: int) -> bool:
    """Whether the subscript being run has anything but a minus sign in front of this index."""
    frame: Any = inspect.currentframe()
    while frame.f_globals is globals():
        frame = frame.f_back
    position = next(islice(frame.f_code.co_positions(), frame.f_lasti // 2, None))
    source = "".join(linecache.getlines(frame.f_code.co_filename))
    written = _subscripts(source).get(position, [])
    return axis < len(written) and not isinstance(written[axis], ast.UnaryOp)


@lru_cache(maxsize=16)
def _subscripts(source: str) -> dict[tuple[int | None, ...], list[ast.expr]]:
    return {
        (node.lineno, node.end_lineno, node.col_offset, node.end_col_offset): (
            node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        )
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Subscript)
    }
