"""Compiling a function together with the plain Python functions that it calls."""

from types import CellType, FunctionType, ModuleType
from typing import Any, NamedTuple

from numba import types
from numba.core.compiler import Compiler, CompileResult
from numba.core.registry import CPUDispatcher

from hcp.model.compiler.cache import DiskCache
from hcp.model.compiler.dependencies import (
    fingerprint,
    is_own_module,
    is_users,
    names_in,
    reach,
    source_function,
)
from hcp.model.compiler.semantics import wrapping
from hcp.model.compiler.semantics.pipeline import OwnCompiler, UsersCompiler
from hcp.model.compiler.sets.algebra import constructor
from hcp.model.fields.sets import Set
from hcp.model.protocols import Function
from hcp.model.stopwatch import one_off


class Mode(NamedTuple):
    checks_indices: bool
    allocates: bool = True
    error_model: str = "python"  # "numpy" does not test for division by zero
    set_width: int = 0  # the words of a set, or 0 for any number


class _Dispatcher(CPUDispatcher):
    def _compile_for_args(self, *args: object, **kwargs: object) -> object:
        with one_off():
            return super()._compile_for_args(*args, **kwargs)


_helpers: dict[str, _Dispatcher] = {}


def compile_for_python(function: Function, allocates: bool) -> Function:
    linker = _Linker(function, Mode(False, allocates, "numpy"), wrapping.plan([function]))
    return linker.root(function, nogil=True)


def compile_for_engine(
    function: Function,
    signature: tuple[types.Type, ...],
    mode: Mode,
    plan: wrapping.Plan | None,
    key: str,
) -> CompileResult:
    """The compile result. The engine calls it by Numba's own convention, which reports errors.

    Without a `plan` of what may wrap around, everything may. Each `key` is compiled afresh,
    since only fresh code can be saved to load without Numba.
    """
    dispatcher = _Linker(function, mode, plan).root(function, key, no_cpython_wrapper=True)
    dispatcher.compile(signature)
    return dispatcher.overloads[signature]


def _compiler_of(function: FunctionType) -> type:
    if is_users(function):
        return UsersCompiler
    return Compiler if function.__module__.startswith("hcp.model.") else OwnCompiler


class _Linker:
    """Makes a twin of each function, whose globals are the twins of the functions that it calls."""

    def __init__(self, root: object, mode: Mode, plan: wrapping.Plan | None) -> None:
        self._mode, self._plan, self._names = mode, plan, reach(root).names

    def root(self, function: Any, key: str = "", **options: bool) -> _Dispatcher:
        digest = self._digest(function, key, *options)
        dispatcher = self._unlinked(function, digest, options)
        dispatcher._cache = DiskCache(digest)
        self._link(dispatcher.py_func, function)
        return dispatcher

    def _helper(self, function: FunctionType, inline: bool) -> _Dispatcher:
        digest = self._digest(function, inline)
        if digest not in _helpers:
            options = {"no_cpython_wrapper": True, "forceinline": inline}
            _helpers[digest] = self._unlinked(function, digest, options)
            self._link(_helpers[digest].py_func, function)  # last, since it may call itself
        return _helpers[digest]

    def _marks(self, function: FunctionType) -> dict[str, str] | None:
        return self._plan.marks.get(function, {}) if self._plan else None

    def _digest(self, function: FunctionType, *options: object) -> str:
        marks = [self._marks(each) for each in reach(function).functions if is_users(each)]
        # What is read of a module that it passes on is known only to the root.
        modules = [value for value in reach(function).values if is_own_module(value)]
        members = [
            (name, vars(module)[name])
            for module in modules
            for name in self._names
            if name in vars(module)
        ]
        return fingerprint(function, self._mode, marks, members, *options)

    def _unlinked(
        self, function: FunctionType, digest: str, options: dict[str, bool]
    ) -> _Dispatcher:
        names = {"__name__": __name__, "__builtins__": __builtins__}
        cells = tuple(CellType() for _ in function.__closure__ or ())
        defaults = function.__defaults__ and tuple(map(self._default, function.__defaults__))
        twin = FunctionType(function.__code__, names, None, defaults, cells)
        twin.__kwdefaults__ = function.__kwdefaults__
        # Symbols are named after this, and those of two models must differ in one process.
        twin.__qualname__ = f"{function.__name__}_{digest}"
        vars(twin)["marks"] = self._marks(function)
        return _Dispatcher(
            twin,
            pipeline_class=_compiler_of(function),
            targetoptions=options
            | {
                "nopython": True,
                "no_cfunc_wrapper": True,
                "boundscheck": self._mode.checks_indices,
                "error_model": self._mode.error_model,
                "_nrt": self._mode.allocates,
            },
        )

    def _default(self, value: object) -> object:
        return value if isinstance(value, ModuleType) else self._compiled(value, ())

    def _link(self, twin: FunctionType, function: FunctionType) -> None:
        twin.__globals__.update(
            self._members(function.__globals__, names_in(function.__code__), ())
        )
        for new, old in zip(twin.__closure__ or (), function.__closure__ or (), strict=True):
            new.cell_contents = self._compiled(old.cell_contents, ())

    def _members(
        self, members: dict[str, object], names: list[str], within: tuple[ModuleType, ...]
    ) -> dict[str, object]:
        return {name: self._compiled(members[name], within) for name in names if name in members}

    def _compiled(self, value: object, within: tuple[ModuleType, ...]) -> object:
        if value is Set:
            value = constructor(self._mode.set_width)
        if function := source_function(value):
            return self._helper(function, inline=function is value)
        if is_own_module(value) and value not in within:
            stand_in = ModuleType(value.__name__)
            members = vars(value) | ({"Set": Set} if value.__name__ == "hcp" else {})  # lazy there
            vars(stand_in).update(self._members(members, self._names, (*within, value)))
            return stand_in
        return value
