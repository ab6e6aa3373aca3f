"""All that a function's compiled code depends on: the functions that it reaches, and a hash."""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeGuard

import numpy as np

# Numba has implementations of its own for these, which must not be compiled from their source.
_LIBRARIES = frozenset({"numba", "numpy", "scipy", "llvmlite", *sys.stdlib_module_names})


class Reach(NamedTuple):
    """A module may be handed from function to function, so any of `names` may be read of it."""

    functions: list[FunctionType]
    names: list[str]
    values: list[Any]  # all else that they read


def source_function(value: object) -> FunctionType | None:
    """The Python function that hcp compiles in place of `value`, if there is one."""
    function = value if isinstance(value, ModuleType) else getattr(value, "py_func", value)
    if isinstance(function, FunctionType) and not _in_library(function.__module__ or ""):
        return function
    return None


def is_own_module(value: object) -> TypeGuard[ModuleType]:
    return isinstance(value, ModuleType) and not _in_library(value.__name__)


def is_users(function: FunctionType) -> bool:
    """hcp's own functions are written for Numba's arithmetic, and their readers limit the sizes."""
    return not (function.__module__ or "").startswith("hcp.")


def _in_library(module_name: str) -> bool:
    return module_name.partition(".")[0] in _LIBRARIES


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that the code, or any nested in it, names."""
    nested = [
        name for part in code.co_consts if isinstance(part, CodeType) for name in names_in(part)
    ]
    return sorted({*code.co_names, *nested})


def reach(*values: object) -> Reach:
    names: set[str] = set()
    while True:
        found, waiting, known = dict[int, Any](), list(values), sorted(names)
        while waiting:
            value = waiting.pop()
            value = source_function(value) or value
            if id(value) not in found:
                found[id(value)] = value
                waiting += [part for _, part in _parts(value, known)]
        functions = [value for value in found.values() if source_function(value)]
        names.update(name for function in functions for name in names_in(function.__code__))
        if len(names) == len(known) or not any(map(is_own_module, found.values())):
            others = [value for value in found.values() if not source_function(value)]
            return Reach(functions, sorted(names), others)


def _parts(value: Any, names: list[str]) -> list[tuple[object, object]]:
    """What compiled code can get from the value."""
    if source_function(value):
        parts: list[tuple[object, object]] = [*enumerate(value.__defaults__ or ())]
        parts += [*(value.__kwdefaults__ or {}).items()]
        for name, cell in zip(value.__code__.co_freevars, value.__closure__ or (), strict=True):
            with suppress(ValueError):  # not assigned yet
                parts.append((name, cell.cell_contents))
        return [*parts, *_members(value.__globals__, names_in(value.__code__))]
    if is_own_module(value):
        return _members(vars(value), names)
    if isinstance(value, tuple | list):
        return [("", part) for part in value]
    if type(value).__module__.startswith("numba") and hasattr(value, "__wrapped__"):
        return [("", value.__wrapped__)]  # as from numba.vectorize
    return []


def _members(members: dict[str, object], names: list[str]) -> list[tuple[object, object]]:
    return [(name, members[name]) for name in names if name in members]


def fingerprint(*values: object) -> str:
    parts = _describe(values, reach(values).names, {})
    return hashlib.blake2b("\0".join(parts).encode(), digest_size=16).hexdigest()


def _describe(value: object, names: list[str], seen: dict[int, int]) -> Iterator[str]:
    value = source_function(value) or value
    if source_function(value) or is_own_module(value):
        if id(value) in seen:
            yield f"as before: {seen[id(value)]}"
            return
        seen[id(value)] = len(seen)
    yield _itself(value)
    for name, part in _parts(value, names):
        yield str(name)
        yield from _describe(part, names, seen)


def _itself(value: Any) -> str:
    if source_function(value):
        return f"{value.__qualname__} {is_users(value)} {_itself(value.__code__)}"
    if isinstance(value, CodeType):
        # Machine code reports a fault by its line within the function.
        lines = [line and line - value.co_firstlineno for _, _, line in value.co_lines()]
        constants = [
            (_itself(part), part.co_firstlineno - value.co_firstlineno)
            if isinstance(part, CodeType)
            else part
            for part in value.co_consts
        ]
        names = value.co_names, value.co_varnames, value.co_freevars
        steps = value.co_code, value.co_exceptiontable, value.co_argcount
        return repr((steps, names, constants, lines))
    if isinstance(value, tuple | list):
        return f"{type(value).__name__} {getattr(value, '_fields', '')} {len(value)}"
    if isinstance(value, np.ndarray | np.generic):
        return f"{value.dtype} {value.shape} {hashlib.blake2b(value.tobytes()).hexdigest()}"
    if isinstance(value, type):
        members = getattr(value, "__members__", ""), getattr(value, "_field_defaults", "")
        return f"{value.__module__} {value.__qualname__} {getattr(value, '_fields', '')} {members}"
    if isinstance(value, ModuleType):
        return "a module" if is_own_module(value) else value.__name__
    if isinstance(value, FunctionType):
        return f"{value.__module__} {value.__qualname__}"
    return repr(value)  # an address in it costs a recompilation, but never runs stale code
