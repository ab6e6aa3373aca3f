"""Turning what goes wrong inside a model into one line that points at the user's own code."""

import linecache
import traceback
from collections.abc import Callable
from typing import Any

from hcp.errors import InputError, ModelError, Violation
from hcp.model.diagnosis import diagnose
from hcp.model.source import MODULE_PREFIX


def call_hook(hook: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    try:
        return hook(*args, **kwargs)
    except (InputError, Violation, StopIteration):
        raise
    except Exception as error:
        raise blamed(error) from None


def blamed(error: Exception) -> Exception:
    """A ModelError with the deepest line of a user's model; hcp's own faults stay what they are."""
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").startswith(MODULE_PREFIX)
    ]
    if not frames:
        return error
    if type(error).__module__.startswith("numba"):
        return not_compiled(error, frames[-1])
    cause = " ".join(str(error.args[0] if isinstance(error, KeyError) else error).split())
    if isinstance(error, ModuleNotFoundError):
        cause += "; a model can import installed packages and the .py files beside it"
    return ModelError(_at(*frames[-1], f"{type(error).__name__}: {cause}"))


def not_compiled(error: Exception, fallback: tuple[str, int]) -> ModelError:
    file, line, cause = diagnose(error, fallback)
    return ModelError(_at(file, line, f"cannot be compiled: {cause}"))


def _at(file: str, line: int, cause: str) -> str:
    code = linecache.getline(file, line).strip()
    return f"{file}, line {line}: {cause}" + (f" (in `{code}`)" if code else "")
