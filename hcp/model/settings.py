"""`--set KEY=VALUE`: the keyword-only parameters of a model's Python hooks."""

import inspect
import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin

from hcp.errors import InputError
from hcp.model.protocols import Function

Settings = Mapping[str, object] | None
_WORDINGS: dict[object, str] = {bool: "on or off", int: "a whole number", float: "a number"}
_SWITCHES = dict.fromkeys(("on", "true", "yes", "1"), True) | dict.fromkeys(
    ("off", "false", "no", "0"), False
)


@cache
def accepted_by(hook: Function) -> dict[str, object]:
    """Each setting's type: its annotation, or else that of its default."""
    return {
        name: _resolved(parameter, getattr(hook, "__globals__", {}))
        for name, parameter in inspect.signature(hook).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY
    }


def arguments_for(hook: Function, settings: Settings) -> dict[str, object]:
    if not settings:
        return {}
    kinds = accepted_by(hook)
    return {
        key: _convert(key, value, kinds[key]) for key, value in settings.items() if key in kinds
    }


def _resolved(parameter: inspect.Parameter, names: dict[str, object]) -> object:
    if parameter.annotation is parameter.empty:
        return type(parameter.default) if parameter.default is not None else object
    if isinstance(parameter.annotation, str):
        return eval(parameter.annotation, names)  # the model's own postponed annotation
    return parameter.annotation


def _convert(key: str, value: object, kind: object) -> object:
    choices = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    for choice in choices:
        with suppress(ValueError, KeyError, OverflowError):
            return _as(choice, value)
    wanted = " or ".join(_wording(choice) for choice in choices if choice is not NoneType)
    raise InputError(f"the setting {key} must be {wanted}, not {value!r}")


def _as(kind: object, value: object) -> object:
    text = str(value).strip().lower()
    if get_origin(kind) is Literal:
        return {str(choice).lower(): choice for choice in get_args(kind)}[text]
    if kind is bool:
        return _SWITCHES[text]
    if kind is NoneType:
        return {"none": None}[text]
    if kind is int:
        whole = isinstance(value, Real) and not isinstance(value, Integral) and value % 1 == 0
        return int(value if whole else text)  # type: ignore[call-overload]
    if kind is float:
        if not math.isfinite(float(text)):
            raise ValueError(text)
        return float(text)
    return str(value) if kind is str else value


def _wording(kind: object) -> str:
    if get_origin(kind) is Literal:
        return "one of " + ", ".join(map(str, get_args(kind)))
    return _WORDINGS.get(kind, "text")
