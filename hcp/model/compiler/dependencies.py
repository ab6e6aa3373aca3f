"""All that a function's compiled code depends on, as a hash."""

import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# Numba has implementations of its own for these, which must not be compiled from their source.
_LIBRARIES = frozenset({"numba", "numpy", "scipy", "llvmlite", *sys.stdlib_module_names})


def source_function(value: Any) -> FunctionType | None:
    """The Python function that hcp compiles in place of `value`, if there is one."""
    function = value if isinstance(value, ModuleType) else getattr(value, "py_func", value)
    if isinstance(function, FunctionType) and not _in_library(function.__module__ or ""):
        return function
    return None


def is_own_module(value: Any) -> bool:
    return isinstance(value, ModuleType) and not _in_library(value.__name__)


def _in_library(module_name: str) -> bool:
    return module_name.partition(".")[0] in _LIBRARIES


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that the code, or any nested in it, names."""
    nested = [
        name for part in code.co_consts if isinstance(part, CodeType) for name in names_in(part)
    ]
    return sorted({*code.co_names, *nested})


def fingerprint(*values: Any) -> str:
    parts = _describe(values, [], set())
    return hashlib.blake2b("\0".join(parts).encode(), digest_size=16).hexdigest()


def _describe(value: Any, names: list[str], seen: set[Any]) -> Iterator[str]:
    if function := source_function(value):
        yield function.__qualname__
        if function not in seen:
            seen.add(function)
            yield from _describe_function(function, seen)
    elif is_own_module(value):
        if (key := (value, *names)) not in seen:
            seen.add(key)
            yield from _describe_members(vars(value), names, seen)
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_exceptiontable.hex()} {value.co_argcount}"
        yield repr((value.co_names, value.co_varnames, value.co_freevars))
        yield from _describe(value.co_consts, names, seen)
    elif isinstance(value, tuple | list):
        yield f"{getattr(value, '_fields', '')} {len(value)}"
        for part in value:
            yield from _describe(part, names, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.blake2b(value.tobytes()).hexdigest()}"
    elif isinstance(value, type):
        members = getattr(value, "__members__", ""), getattr(value, "_field_defaults", "")
        yield f"{value.__module__} {value.__qualname__} {getattr(value, '_fields', '')} {members}"
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, FunctionType):
        yield f"{value.__module__} {value.__qualname__}"
    else:
        yield repr(value)  # an address in it costs a recompilation, but never runs stale code


def _describe_function(function: FunctionType, seen: set[Any]) -> Iterator[str]:
    names = names_in(function.__code__)
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    yield from _describe((function.__code__, function.__defaults__, cells), names, seen)
    yield from _describe_members(function.__globals__, names, seen)


def _describe_members(members: dict[str, Any], names: list[str], seen: set[Any]) -> Iterator[str]:
    for name in names:
        if name in members:
            yield name
            yield from _describe(members[name], names, seen)
