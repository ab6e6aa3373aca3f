"""Whether a module has the shape of a model, before any of it is compiled."""

import inspect
from difflib import get_close_matches
from types import ModuleType
from typing import Any

from hcp.errors import ModelError
from hcp.model.hooks import DECLARED, HOOKS, Constant, Hook
from hcp.model.loading.marking import is_hook
from hcp.model.loading.spelling import likenesses
from hcp.model.protocols import Function


def validate(module: ModuleType) -> None:
    defined = vars(module)
    for name, declared in DECLARED.items():
        if declared.required and name not in defined:
            raise ModelError(f"a model must define {name}{_hint(declared, list(defined))}")
    if module.SENSE not in ("min", "max", "minimax", "maximin"):
        raise ModelError(
            f'SENSE must be "min" or "max", or "minimax" or "maximin", not {module.SENSE!r}'
        )
    if not isinstance(items := defined.get("ITEMS", "actions"), str):
        raise ModelError('ITEMS must be "actions" or "stages"; give your own value another name')
    if items not in ("actions", "stages"):
        raise ModelError(f'ITEMS must be "actions" or "stages", not {items!r}')
    if not hasattr(module.Data, "_fields"):
        raise ModelError("Data must be a class derived from NamedTuple")
    for name, hook in HOOKS.items():
        if name == "picture" and is_released_picture(defined.get(name)):
            continue
        if name == "array_size" or (name == "candidates" and returns_set(defined.get(name))):
            continue
        if hook.required or is_hook(name, defined.get(name)):
            is_meant = hook.required or hook.needs_mark
            advice = "" if is_meant else "; if it is not meant as that hook, rename it"
            _check_parameters(name, defined[name], hook.parameters, advice)
    if callable(defined.get("features")) and not defined.get("FEATURES"):
        hint = _hint(DECLARED["FEATURES"], list(defined))
        raise ModelError(f"a model with features must name them in FEATURES{hint}")
    if callable(defined.get("refine")) and not inspect.isgeneratorfunction(module.refine):
        raise ModelError("refine must be a generator that yields the work it has done")
    _check_guides(defined.get("GUIDES", {}))


def validate_array_size(module: ModuleType, arrays: list[str]) -> None:
    """In a model without arrays, a function of that name is a helper."""
    if arrays and not hasattr(module, "array_size"):
        hint = _hint(HOOKS["array_size"], list(vars(module)))
        raise ModelError(f"State.{arrays[0]} is an array, so a model must define array_size{hint}")
    if arrays:
        _check_parameters("array_size", module.array_size, HOOKS["array_size"].parameters)


def returns_set(candidates: object) -> bool:
    """Whether this `candidates` returns a set, and does not fill `out`."""
    fills = accepts(candidates, HOOKS["candidates"].parameters)
    return not fills and accepts(candidates, "data, tables, state")


def accepts(function: Any, parameters: str) -> bool:
    try:
        inspect.signature(getattr(function, "py_func", function)).bind(*parameters.split(", "))
    except (TypeError, ValueError):
        return False
    return True


def is_released_picture(hook: object) -> bool:
    """Release 0.1 called `picture` with the instance alone."""
    if not callable(hook):
        return False
    return accepts(hook, "instance") and parameters_of(hook)[1:2] != ["solution"]


def parameters_of(function: Any) -> list[str]:
    """The names of its positional parameters."""
    try:
        found = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    except (TypeError, ValueError):
        return []
    return [each.name for each in found if each.kind <= each.POSITIONAL_OR_KEYWORD]


def _hint(missing: Hook | Constant, defined: list[str]) -> str:
    others = [name for name in defined if name not in DECLARED and not name.startswith("__")]
    alike = [(found.score, name) for name in others for found in likenesses(name, [missing])]
    similar = [max(alike)[1]] if alike else get_close_matches(missing.name, others, 1, 0.75)
    return f"; is {similar[0]} meant for it?" if similar else ""


def _check_guides(guides: object) -> None:
    if not isinstance(guides, dict):
        raise ModelError("GUIDES must be a dict from names to functions")
    for name, rule in guides.items():
        if name in ("bound", "random"):
            raise ModelError(f"GUIDES: hcp has its own guide {name!r}; choose another name")
        _check_parameters(f"the guide {name}", rule, "data, state, action")


def _check_parameters(name: str, hook: Function, parameters: str, advice: str = "") -> None:
    if not accepts(hook, parameters):
        raise ModelError(f"{name} must be a function of ({parameters}){advice}")
