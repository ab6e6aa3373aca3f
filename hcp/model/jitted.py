"""`hcp.jit`: compiled functions for a model's Python code to call."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

from hcp.model.stopwatch import one_off

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Jitted:
    """Imports Numba on the first call only, so that a model loads quickly."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self._compiled: Callable[..., Any] | None = None

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self._compiled is None:
            with one_off():
                from hcp.model.compiler.functions import compile_for_python

                self._compiled = compile_for_python(self.py_func)
        return self._compiled(*args, **kwargs)


def jit(function: _Function) -> _Function:
    """Compile a function, and the plain ones that it calls, on first use. Indices are unchecked.

    Unlike with `numba.njit`, the code on disk is renewed when anything that it uses changes, and
    compiling does not count toward a search's time.
    """
    return cast(_Function, Jitted(function))
