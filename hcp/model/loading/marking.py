"""`hcp.hook`: the mark that tells a hook from a helper of the same name."""

from typing import TypeVar

from hcp.errors import ModelError
from hcp.model.faults import at_definition
from hcp.model.hooks import HOOKS
from hcp.model.loading.spelling import likenesses
from hcp.model.protocols import Function

_Function = TypeVar("_Function", bound=Function)
_MARK = "_hcp_hook"


def hook(function: _Function, /) -> _Function:
    """Mark a model's function as the hook of its name, and refuse a name that is no hook's.

    `is_final`, `forced`, `initial_reward`, `final_reward`, `export` and `is_on_globe` are hooks
    only with this mark.
    """
    name = getattr(function, "__name__", None)
    if not callable(function) or name is None:
        raise ModelError(f"@hcp.hook stands on a function, not on {function!r}")
    if name not in HOOKS:
        raise ModelError(_no_such_hook(function, name))
    setattr(function, _MARK, name)
    return function


def is_hook(name: str, value: object) -> bool:
    """Whether hcp takes what a model calls `name` for the hook of that name."""
    if name in HOOKS and HOOKS[name].needs_mark:
        return getattr(value, _MARK, None) == name
    return callable(value)


def _no_such_hook(function: Function, name: str) -> str:
    cause = f"{name} is marked as a hook, but no hook has that name"
    if alike := likenesses(name, HOOKS.values()):
        cause += f"; is it meant to be {HOOKS[alike[0].declared.name].call}?"
    code = getattr(getattr(function, "py_func", function), "__code__", None)
    return at_definition(code.co_filename, code.co_firstlineno, cause) if code else cause
