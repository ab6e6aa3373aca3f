"""`hcp.hook`: the mark that tells a hook from a helper of the same name."""

from difflib import get_close_matches
from typing import TypeVar

from hcp.errors import ModelError
from hcp.model.hooks import HOOKS
from hcp.model.protocols import Function

_Function = TypeVar("_Function", bound=Function)
_MARK = "_hcp_hook"


def hook(function: _Function, /) -> _Function:
    """Mark a model's function as the hook of its name, and refuse a name that is no hook's.

    `is_final`, `forced`, `initial_reward` and `final_reward` are hooks only with this mark.
    """
    name = getattr(function, "__name__", None)
    if not callable(function) or name is None:
        raise ModelError(f"@hcp.hook stands on a function, not on {function!r}")
    if name not in (*HOOKS, "is_final", "forced", "initial_reward", "final_reward"):
        meant = [each for each in HOOKS if name in HOOKS[each].synonyms.split()]
        meant = meant or get_close_matches(name, HOOKS, 1)
        hint = f"; is it meant to be {HOOKS[meant[0]].call}?" if meant else ""
        raise ModelError(f"{name} is marked with @hcp.hook, but no hook has that name{hint}")
    setattr(function, _MARK, name)
    return function


def is_hook(name: str, value: object) -> bool:
    """Whether hcp takes what a model calls `name` for the hook of that name."""
    if name in HOOKS and HOOKS[name].needs_mark:
        return getattr(value, _MARK, None) == name
    return callable(value)
