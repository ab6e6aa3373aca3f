"""Notes on a model's names: near-misses of hooks, and hooks that may be there by accident.

They change nothing about how the model runs.
"""

import ast
import inspect
from collections.abc import Iterator, Mapping
from types import ModuleType

from hcp.model.hooks import CONSTANTS, DECLARED, HOOKS, Constant, Hook
from hcp.model.loading.marking import is_hook
from hcp.model.loading.source import MODULE_PREFIX, Source
from hcp.model.loading.spelling import Likeness, likenesses
from hcp.model.loading.validation import accepts, is_released_picture, parameters_of, returns_set

_USUAL_PARAMETERS = {word for hook in HOOKS.values() for word in hook.parameters.split(", ")}
_KINDS: dict[str, type | tuple[type, ...]] = {
    "bool": (bool, int),
    "str": str,
    "dict": dict,
    "class": type,
    "Sequence[str]": (tuple, list),
}


def naming_notes(module: ModuleType, source: Source) -> tuple[str, ...]:
    names = _Names(module, source)
    return tuple(
        f"{source.texts[0][0]}.py, line {line}: {note}"
        for name, line in names.lines.items()
        for note in (names.accidents(name) if name in DECLARED else names.near_misses(name))
    )


class _Names:
    def __init__(self, module: ModuleType, source: Source) -> None:
        self._defined = vars(module)
        trees = [ast.parse(text) for _, text in source.texts]
        bound = dict(_bindings(trees[0], self._defined))
        self.lines = {name: line for name, line in bound.items() if name in self._defined}
        self._used = {name for tree in trees for name in _names_read(tree)}
        self._calls = [node for node in ast.walk(trees[0]) if isinstance(node, ast.Call)]

    def near_misses(self, name: str) -> Iterator[str]:
        value = self._defined[name]
        if name in self._used or name.startswith("__") or _is_foreign(value):
            return
        is_function = callable(value) and not isinstance(value, type)
        absent = [d for d in (HOOKS if is_function else CONSTANTS).values() if not self._has(d)]
        for likeness in likenesses(name, absent):
            if _could_be(value, likeness):
                meant = likeness.declared
                spelt = meant.call if isinstance(meant, Hook) else meant.name
                spelt += ", marked with @hcp.hook" * (isinstance(meant, Hook) and meant.needs_mark)
                yield f"{name} is never used, and means nothing to hcp; is it meant to be {spelt}?"
                return

    def accidents(self, name: str) -> Iterator[str]:
        value, declared = self._defined[name], DECLARED[name]
        if isinstance(declared, Constant):
            if declared.kind == "bool" and isinstance(value, str | list | tuple | dict):
                yield f"{name} should be True or False; hcp takes {value!r} for {bool(value)}"
            elif declared.kind == "bool" and callable(value):
                yield f"{name} should be True or False; hcp takes a function for True"
        elif declared.needs_mark:
            is_idle = callable(value) and name not in self._used and not _is_foreign(value)
            if is_idle and not is_hook(name, value):
                yield f"{name} is never used; mark it with @hcp.hook to make it {declared.call}"
        elif not callable(value):
            if not isinstance(value, ModuleType) and (name not in self._used or name == "scale"):
                yield f"{name} is not a function, so hcp does not take it for {declared.call}"
        elif name == "picture" and is_released_picture(value):
            return
        elif not (
            accepts(value, declared.parameters) or (name == "candidates" and returns_set(value))
        ):
            yield f"{name} does not take ({declared.parameters}), as the hook of that name must"
        elif not declared.required and (sign := self._sign_of_accident(value, declared)):
            yield (
                f"{name} {sign}, but hcp takes it for the hook {declared.call}: "
                f"{declared.meaning.removeprefix('reserved: ').replace('`', '')}. "
                "If that is not meant, give it another name"
            )

    def _has(self, declared: Hook | Constant) -> bool:
        value = self._defined.get(declared.name)
        return is_hook(declared.name, value) if isinstance(declared, Hook) else value is not None

    def _sign_of_accident(self, function: object, hook: Hook) -> str | None:
        if _is_foreign(function):
            return f"is imported from {getattr(function, '__module__', None) or 'a library'}"
        if isinstance(function, type):
            return "is a class"
        own, wanted = parameters_of(function), hook.parameters.split(", ")
        if hook.name == "candidates" and returns_set(function):
            wanted.remove("out")
        is_as_declared = own[: len(wanted)] == wanted
        is_called = any(getattr(call.func, "id", "") == hook.name for call in self._calls)
        # Other hooks are often called on purpose, as `bound` is by a guide.
        if is_called and (not is_as_declared or hook.name in ("scale", "rows")):
            return "is called as a helper"
        if not all(map(_is_alias, own, wanted)):
            return f"takes ({', '.join(own)})"
        return None


def _is_alias(own: str, wanted: str) -> bool:
    """Whether a parameter's name is one that people use for the hook's."""
    groups = (
        {"data", "instance", "inst", "problem", "source", "mapping", "frame", "df", "raw"},
        {"actions", "solution", "sol", "tour", "order", "sequence", "choices", "offered"},
        {"path", "file", "filename"},
    )
    own = own.strip("_")
    if len(own) < 2 or wanted.startswith(own) or any({own, wanted} <= group for group in groups):
        return True
    # The others are often named for the problem, as `customer` is for `action`.
    return wanted not in ("data", "instance", "state", "tables") and own not in _USUAL_PARAMETERS


def _could_be(value: object, likeness: Likeness) -> bool:
    declared = likeness.declared
    if isinstance(declared, Constant):
        is_exact = likeness.is_spelling or isinstance(value, bool) == (declared.kind == "bool")
        return is_exact and isinstance(value, _KINDS.get(declared.kind, ()))
    if likeness.is_spelling:
        return True
    own = parameters_of(value)
    return accepts(value, declared.parameters) or (bool(own) and own[0] in _USUAL_PARAMETERS)


def _is_foreign(value: object) -> bool:
    """Whether it is a module, or a function or class from outside the model's files and hcp."""
    function = getattr(value, "py_func", getattr(value, "func", value))
    if not callable(function):
        return inspect.ismodule(value)
    home = getattr(function, "__module__", None) or type(function).__module__
    return not home.startswith((MODULE_PREFIX, "hcp."))


def _bindings(node: ast.AST, defined: Mapping[str, object]) -> Iterator[tuple[str, int]]:
    """Each name that the file binds at its top level, with the line."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef | ast.ClassDef):
            yield child.name, child.lineno
        elif isinstance(child, ast.alias) and child.name == "*":
            yield from ((name, child.lineno) for name in defined)
        elif isinstance(child, ast.alias):
            yield child.asname or child.name, child.lineno
        elif isinstance(child, ast.Name) and isinstance(child.ctx, ast.Store):
            yield child.id, child.lineno
        elif not (isinstance(child, ast.If) and "__main__" in ast.unparse(child.test)):
            yield from _bindings(child, defined)


def _names_read(node: ast.AST, within: frozenset[str] = frozenset()) -> Iterator[str]:
    """The global names that a file reads. A function's own name and locals do not count."""
    if isinstance(node, ast.FunctionDef):
        inner = list(ast.walk(node))
        within |= {node.name, *(part.arg for part in inner if isinstance(part, ast.arg))}
        within |= {p.id for p in inner if isinstance(p, ast.Name) and isinstance(p.ctx, ast.Store)}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id not in within:
        yield node.id
    for child in ast.iter_child_nodes(node):
        yield from _names_read(child, within)
