"""Declaring an operation to Numba: its types and its instructions, in one function.

The instructions go straight into the caller, which compiles much faster than an overload does.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import NamedTuple

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.errors import TypingError
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import infer_getattr, lower_builtin


class Code(NamedTuple):
    """Where instructions are written."""

    context: BaseContext
    builder: IRBuilder

    @property
    def is_guarded(self) -> bool:
        """Whether this is a user's function that stops with its line; see FaithfulLower."""
        return hasattr(self.builder, "stop_if")

    def stop_if(self, condition: Value, cause: str) -> None:
        if self.is_guarded:
            self.builder.stop_if(condition, cause)
            return
        with cgutils.if_unlikely(self.builder, condition):
            self.context.call_conv.return_user_exc(self.builder, ValueError, (cause,))


# The type of the result, and a function of a Code and the arguments that builds it.
Plan = tuple[types.Type, Callable[..., Value | None]]
Keywords = dict[str, types.Type]
Planner = Callable[..., Plan | None]


def function(key: object, *patterns: tuple[type, ...]) -> Callable[[Planner], Planner]:
    """Declares an operator or a built-in function, for arguments of one of these `patterns`."""

    def declare(planner: Planner) -> Planner:
        class Template(AbstractTemplate):
            def generic(self, args: Sequence[types.Type], kws: Keywords) -> Signature | None:
                fits = any(
                    len(args) == len(pattern) and all(map(isinstance, args, pattern))
                    for pattern in patterns
                )
                plan = planner(*args) if fits and not kws else None
                return plan[0](*args) if plan else None

        infer_global(key)(Template)
        for pattern in patterns:
            lower_builtin(key, *pattern)(_lowering(planner))
        return planner

    return declare


def method(owner: type, name: str) -> Callable[[Planner], Planner]:
    def declare(planner: Planner) -> Planner:
        parameters = list(inspect.signature(planner).parameters.values())[1:]
        names = [parameter.name for parameter in parameters]

        class Template(AbstractTemplate):
            key = owner, name

            def generic(self, args: Sequence[types.Type], kws: Keywords) -> Signature | None:
                if len(args) > len(names) or list(kws) != names[len(args) :]:
                    raise TypingError(f"it is called as {name}({', '.join(names)})")
                given, written = (*args, *kws.values()), inspect.Signature(parameters)
                plan = planner(self.this, *given)
                return Signature(plan[0], given, self.this, written) if plan else None

        class Attribute(AttributeTemplate):
            key = owner

            def generic_resolve(self, this: types.Type, asked: str) -> types.Type | None:
                return types.BoundFunction(Template, this) if asked == name else None

        infer_getattr(Attribute)
        lower_builtin(Template.key, owner, types.VarArg(types.Any))(_lowering(planner))
        return planner

    return declare


def _lowering(planner: Planner) -> Callable[..., Value]:
    def lower(
        context: BaseContext, builder: IRBuilder, call: Signature, args: Sequence[Value]
    ) -> Value:
        plan = planner(*call.args)
        assert plan
        result = plan[1](Code(context, builder), *args)
        return context.get_dummy_value() if result is None else result

    return lower
