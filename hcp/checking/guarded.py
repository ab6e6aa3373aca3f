"""Arrays that refuse what Python would let pass: a write to the data, or a negative index."""

import ast
import inspect
import linecache
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np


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


def guard(value: Any, writable: bool) -> Any:
    """The same data or tables, with each array as a `Guarded` view."""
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
