"""Turning what goes wrong inside a model into one line that points at the user's own code."""

import linecache
import traceback
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from hcp.errors import InputError, ModelError, Violation
from hcp.model.compiler.dependencies import reach
from hcp.model.diagnosis import diagnose
from hcp.model.loading.source import MODULE_PREFIX
from hcp.model.protocols import Function

if TYPE_CHECKING:
    from numba.core import ir


class Departure(ArithmeticError):
    """Raised by compiled code that cannot do what Python would.

    Machine code serves all files with the same functions, so it names a line within a function.
    """

    @staticmethod
    def describe(cause: str, code: "ir.FunctionIR", place: "ir.Loc") -> tuple[str, str, bytes, int]:
        """The arguments, from Numba's intermediate code and its place in the source."""
        function = code.func_id.code
        return cause, function.co_name, function.co_code, place.line - function.co_firstlineno

    def located(self, roots: Iterable[object]) -> ModelError | None:
        cause, name, steps, line = self.args
        for function in reach(list(roots)).functions:
            if (code := function.__code__).co_name == name and code.co_code == steps:
                return ModelError(at_line(code.co_filename, code.co_firstlineno + line, cause))
        return None

    def __str__(self) -> str:
        return f"{self.args[0]}, in {self.args[1]}"


def call_hook(hook: Function, *args: object, **kwargs: object) -> Any:
    try:
        return hook(*args, **kwargs)
    except (InputError, Violation, StopIteration):
        raise
    except Exception as error:
        located = error.located([hook]) if isinstance(error, Departure) else None
        raise located or blamed(error) from None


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
    return ModelError(at_line(*frames[-1], f"{type(error).__name__}: {cause}"))


def not_compiled(error: Exception, fallback: tuple[str, int]) -> ModelError:
    file, line, cause = diagnose(error, fallback)
    return ModelError(at_definition(file, line, f"cannot be compiled: {cause}"))


def at_definition(file: str, line: int, cause: str) -> str:
    """Python gives a function the line of its first decorator, which does not show its name."""
    while linecache.getline(file, line).lstrip().startswith("@"):
        line += 1
    return at_line(file, line, cause)


def at_line(file: str, line: int, cause: str) -> str:
    code = linecache.getline(file, line).strip()
    return f"{file}, line {line}: {cause}" + (f" (in `{code}`)" if code else "")
