"""`hcp.jit`: compiled functions for a model's Python code to call."""

from collections.abc import Callable
from functools import partial, update_wrapper
from typing import TypeVar, overload

from hcp import _native
from hcp.model.compiler.dependencies import fingerprint, is_users
from hcp.model.protocols import Function
from hcp.model.running.randomness import seed_compiled
from hcp.model.stopwatch import one_off

_Function = TypeVar("_Function", bound=Function)


class Jitted:
    """Imports Numba on the first call only, so that a model loads quickly."""

    era = 0  # the globals that machine code holds as constants are compared once in each

    def __init__(self, function: Function, allocates: bool) -> None:
        update_wrapper(self, function)
        self.py_func, self._allocates = function, allocates
        self._compiled: Function | None = None
        self._era, self._fingerprint = -1, ""

    def around(self, function: Function) -> "Jitted":
        twin = Jitted(function, self._allocates)
        vars(twin).update(vars(self) | vars(twin))
        return twin

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_compiled": None}

    def __call__(self, *args: object, **kwargs: object) -> object:
        if self._era != Jitted.era and is_users(self.py_func):  # type: ignore[arg-type]
            self._era, before = Jitted.era, self._fingerprint
            self._fingerprint = fingerprint(self.py_func)
            self._compiled = self._compiled if self._fingerprint == before else None
        if self._compiled is None:
            with one_off():
                from hcp.model.compiler.functions import compile_for_python

                self._compiled = compile_for_python(self.py_func, self._allocates)
        seed_compiled()
        return _native.call_compiled(self._compiled, args, kwargs)


@overload
def jit(function: _Function, /) -> _Function: ...
@overload
def jit(*, allocates: bool) -> Callable[[_Function], _Function]: ...
def jit(function: Function | None = None, /, *, allocates: bool = True) -> object:
    """Compile a function, and the plain ones that it calls, on first use. Indices are unchecked.

    Unlike with `numba.njit`, the code on disk is renewed when anything that it uses changes, and
    compiling does not count toward a search's time. With `allocates=False` the function cannot
    make or return arrays, and runs faster for counting no references.
    """
    wrap = partial(Jitted, allocates=allocates)
    return wrap if function is None else wrap(function)
