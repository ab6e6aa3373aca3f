"""A copy of a model that lives in a notebook or a module, which later cells leave as it is."""

import builtins
import dis
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import get_type_hints

from hcp.model.compiler.dependencies import fingerprint, is_users, source_function
from hcp.model.hooks import DECLARED, HOOKS
from hcp.model.jitted import Jitted
from hcp.model.loading.source import MODULE_PREFIX


class Snapshot:
    """The hooks and constants, and of all other globals only those that the hooks reach."""

    def __init__(self, namespace: Mapping[str, object]) -> None:
        self._homes: dict[int, dict[str, object]] = {}  # the copies' globals, by the originals'
        self._copies: dict[int, FunctionType] = {}
        self.values = {
            name: self._copy(namespace[name])
            for name in DECLARED
            if name in namespace and _belongs(name, namespace[name])
        }
        self.classes = [value for value in self.values.values() if isinstance(value, type)]
        for each in self.classes:
            _resolve_annotations(each)

    @property
    def digest(self) -> str:
        fields = [repr(getattr(each, "__annotations__", "")) for each in self.classes]
        return fingerprint(_as_tuples(self.values), fields)[:16]

    @property
    def shared(self) -> list[object]:
        """What the copy shares with the original, and so follows."""
        values = [value for home in (self.values, *self._homes.values()) for value in home.values()]
        return [v for v in values if not source_function(v) and not isinstance(v, dict | str)]

    @property
    def names(self) -> set[str]:
        return {name for home in (self.values, *self._homes.values()) for name in home}

    def as_module(self, digest: str, file: str) -> ModuleType:
        """Its name tells hcp's messages that these functions are the user's."""
        module = ModuleType(f"{MODULE_PREFIX}{digest}")
        if isinstance(data := self.values.get("Data"), type) and issubclass(data, tuple):
            # Its instances will pickle with the model, and those of the user's own class must not.
            own = type("Data", (data,), {"__slots__": (), "__module__": module.__name__})
            for home in (self.values, *self._homes.values()):
                home.update({name: own for name, value in home.items() if value is data})
        for home in self._homes.values():
            home["__name__"] = module.__name__
        vars(module).update(self.values, __file__=file)
        sys.modules[module.__name__] = module
        return module

    def _copy(self, value: object) -> object:
        if isinstance(value, Jitted) and is_own_function(value.py_func):
            return value.around(self._copy_function(value.py_func))  # type: ignore[arg-type]
        if isinstance(value, FunctionType) and is_own_function(value):
            return self._copy_function(value)
        if type(value) is dict and any(map(source_function, value.values())):
            return {key: self._copy(each) for key, each in value.items()}
        return value

    def _copy_function(self, function: FunctionType) -> FunctionType:
        if id(function) not in self._copies:
            given = function.__globals__
            basics = {"__package__": given.get("__package__"), "__builtins__": builtins}
            home = self._homes.setdefault(id(given), basics)
            code, closure = function.__code__, function.__closure__
            copy = FunctionType(code, home, function.__name__, function.__defaults__, closure)
            self._copies[id(function)] = copy
            vars(copy).update(vars(function))
            copy.__kwdefaults__, copy.__module__ = function.__kwdefaults__, MODULE_PREFIX
            with suppress(NameError):
                copy.__annotations__ = get_type_hints(function, include_extras=True)
            home.update({n: self._copy(given[n]) for n in _globals_read(code) if n in given})
        return self._copies[id(function)]


def is_own_function(value: object) -> bool:
    function = source_function(value)
    return function is not None and is_users(function)


def _belongs(name: str, value: object) -> bool:
    """A notebook may have a variable called `names`, or have imported `hcp.generate` by name."""
    home = str(getattr(value, "__module__", ""))
    is_public = home.startswith(("hcp.workflows.", "hcp.checking."))
    return name not in HOOKS or (callable(value) and not is_public)


def _resolve_annotations(kind: type) -> None:
    """Annotations that are text would mean nothing in a process without their module."""
    with suppress(NameError):
        hints = get_type_hints(kind, include_extras=True)
        own = vars(kind).get("__annotations__", {})
        own.update({name: hints[name] for name in own})


def _as_tuples(value: object) -> object:
    if isinstance(value, dict):
        return tuple((key, _as_tuples(each)) for key, each in value.items())
    return value


@lru_cache(maxsize=4096)
def _globals_read(code: CodeType) -> list[str]:
    return list(dict.fromkeys(_loads(code)))


def _loads(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _loads(step.argval)
