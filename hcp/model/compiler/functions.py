"""Compiling a function together with the plain Python functions that it calls."""

from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import Any, NamedTuple

from numba.core.registry import CPUDispatcher

from hcp.model.compiler.audit import AuditingCompiler
from hcp.model.compiler.cache import DiskCache
from hcp.model.compiler.dependencies import fingerprint, is_own_module, names_in, source_function
from hcp.model.stopwatch import one_off


class Mode(NamedTuple):
    checks_indices: bool
    allocates: bool = True
    error_model: str = "python"  # "numpy" does not test for division by zero


class _Dispatcher(CPUDispatcher):
    def _compile_for_args(self, *args: Any, **kwargs: Any) -> Any:
        with one_off():
            return super()._compile_for_args(*args, **kwargs)


_helpers: dict[str, _Dispatcher] = {}


def compile_for_python(function: Callable[..., Any], allocates: bool) -> Callable[..., Any]:
    return _root(function, Mode(False, allocates, "numpy"), nogil=True)


def compile_for_engine(function: Callable[..., Any], signature: tuple[Any, ...], mode: Mode) -> Any:
    """The compile result. The engine calls it by Numba's own convention, which reports errors."""
    dispatcher = _root(function, mode, no_cpython_wrapper=True)
    dispatcher.compile(signature)
    return dispatcher.overloads[signature]


def _root(function: Any, mode: Mode, **options: bool) -> _Dispatcher:
    digest = fingerprint(function, mode, *options)
    dispatcher = _unlinked(function, digest, mode, options)
    dispatcher._cache = DiskCache(digest)
    _link(dispatcher.py_func, function, mode)
    return dispatcher


def _helper(function: FunctionType, mode: Mode, inline: bool) -> _Dispatcher:
    digest = fingerprint(function, mode, inline)
    if digest not in _helpers:
        options = {"no_cpython_wrapper": True, "forceinline": inline}
        _helpers[digest] = _unlinked(function, digest, mode, options)
        _link(_helpers[digest].py_func, function, mode)  # last, since it may call itself
    return _helpers[digest]


def _unlinked(function: Any, digest: str, mode: Mode, options: dict[str, bool]) -> _Dispatcher:
    names = {"__name__": __name__, "__builtins__": __builtins__}
    cells = tuple(CellType() for _ in function.__closure__ or ())
    twin = FunctionType(function.__code__, names, None, function.__defaults__, cells)
    # Symbols are named after this, and those of two models must differ in one process.
    twin.__qualname__ = f"{function.__name__}_{digest}"
    return _Dispatcher(
        twin,
        pipeline_class=AuditingCompiler,
        targetoptions=options
        | {
            "nopython": True,
            "no_cfunc_wrapper": True,
            "boundscheck": mode.checks_indices,
            "error_model": mode.error_model,
            "_nrt": mode.allocates,
        },
    )


def _link(twin: FunctionType, function: FunctionType, mode: Mode) -> None:
    names = names_in(function.__code__)
    twin.__globals__.update(_compiled_members(function.__globals__, names, mode, ()))
    for new, old in zip(twin.__closure__ or (), function.__closure__ or (), strict=True):
        new.cell_contents = _compiled(old.cell_contents, names, mode, ())


def _compiled_members(
    members: dict[str, Any], names: list[str], mode: Mode, within: tuple[ModuleType, ...]
) -> dict[str, Any]:
    return {
        name: _compiled(members[name], names, mode, within) for name in names if name in members
    }


def _compiled(value: Any, names: list[str], mode: Mode, within: tuple[ModuleType, ...]) -> Any:
    if function := source_function(value):
        return _helper(function, mode, inline=function is value)
    if is_own_module(value) and value not in within:
        stand_in = ModuleType(value.__name__)
        vars(stand_in).update(_compiled_members(vars(value), names, mode, (*within, value)))
        return stand_in
    return value
