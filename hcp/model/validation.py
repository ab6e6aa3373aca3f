"""Whether a module has the shape of a model, before any of it is compiled."""

import inspect
from difflib import get_close_matches
from types import ModuleType
from typing import Any

from hcp.errors import ModelError

REQUIRED_HOOKS = {
    "stages": "data",
    "actions": "data",
    "initial": "data, state",
    "is_valid": "data, state, action",
    "transition": "data, state, action",
}
OPTIONAL_HOOKS = {
    "set_size": "data",
    "is_dead_end": "data, state",
    "is_dominated": "data, state, action",
    "bound": "data, tables, state",
    "candidates": "data, tables, state, out",
    "features": "data, state, offered, out",
    "estimate": "data, state",
    "worst_total": "data",
    "training_settings": "algorithm, preset, size",
    "prepare": "data",
    "refine": "data, tables, search",
    "improve": "data, tables, actions",
    "read": "path",
    "from_python": "source",
    "build": "instance",
    "generate": "size, seed",
    "write": "instance",
    "check": "instance, solution",
    "rows": "data",
    "decode": "data, actions",
    "encode": "data, solution",
    "scale": "data",
    "notes": "instance",
    "names": "instance",
    "why_infeasible": "instance",
    "describe": "instance, solution",
    "picture": "instance",
}


def validate(module: ModuleType) -> None:
    defined = vars(module)
    for name in ("SENSE", "Data", "State", *REQUIRED_HOOKS):
        if name not in defined:
            similar = get_close_matches(name, defined, n=1, cutoff=0.75)
            hint = f"; is {similar[0]} meant for it?" if similar else ""
            raise ModelError(f"a model must define {name}{hint}")
    if module.SENSE not in ("min", "max"):
        raise ModelError(f'SENSE must be "min" or "max", not {module.SENSE!r}')
    if defined.get("ITEMS", "actions") not in ("actions", "stages"):
        raise ModelError(f'ITEMS must be "actions" or "stages", not {module.ITEMS!r}')
    if not hasattr(module.Data, "_fields"):
        raise ModelError("Data must be a class derived from NamedTuple")
    for name, parameters in (REQUIRED_HOOKS | OPTIONAL_HOOKS).items():
        if name in REQUIRED_HOOKS or callable(defined.get(name)):
            _check_parameters(name, defined[name], parameters)
    if callable(defined.get("features")) and not defined.get("FEATURES"):
        raise ModelError("a model with features must name them in FEATURES")
    if callable(defined.get("refine")) and not inspect.isgeneratorfunction(module.refine):
        raise ModelError("refine must be a generator that yields the work it has done")
    _check_guides(defined.get("GUIDES", {}))


def _check_guides(guides: Any) -> None:
    if not isinstance(guides, dict):
        raise ModelError("GUIDES must be a dict from names to functions")
    for name, rule in guides.items():
        if name in ("bound", "random"):
            raise ModelError(f"GUIDES: hcp has its own guide {name!r}; choose another name")
        _check_parameters(f"the guide {name}", rule, "data, state, action")


def _check_parameters(name: str, hook: Any, parameters: str) -> None:
    try:
        inspect.signature(getattr(hook, "py_func", hook)).bind(*parameters.split(", "))
    except (TypeError, ValueError):
        raise ModelError(f"{name} must be a function of ({parameters})") from None
