"""JSON that other programs wrote, and the values in it."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Real

from hcp.errors import InputError
from hcp.files.messages import quoted

Object = Mapping[str, object]

_START = re.compile(r'\s*(\{\s*["}\']|\[\s*\[)')
_PASTED_WITH = re.compile(r"^[ \t]*(```|//|#).*", re.MULTILINE)  # fences and comment lines
_HEAD_SEARCHED = 10_000  # characters
_LARGEST = 1e100


def parse_document(text: str) -> object:
    """None if the text does not start as a JSON object or a nested list does."""
    if not _START.match(_PASTED_WITH.sub("", text[:_HEAD_SEARCHED])):
        return None
    try:
        return json.loads(_PASTED_WITH.sub("", text), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("this JSON is nested too deeply, or has too long a number") from None


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if found.setdefault(key, value) is not value and found[key] != value:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
    return found


def as_object(value: object, what: str) -> Object:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be an object, not {_shown(value)}")
    return value


def as_list(value: object, what: str, length: int | None = None) -> Sequence[object]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise InputError(f"{what} must be a list, not {_shown(value)}")
    if length is not None and len(value) != length:
        raise InputError(f"{what} must have {length} values, not {len(value)}")
    return value


def as_amount(value: object, what: str) -> Fraction:
    """A float stands for the decimal that it prints as."""
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or not value < _LARGEST:
        raise InputError(f"{what} must be a number from 0, not {_shown(value)}")
    return Fraction(str(value))


def as_index(value: object, what: str, count: int) -> int:
    number = as_amount(value, what)
    if number.denominator != 1 or number >= count:
        raise InputError(f"{what} must be a row of the matrix, 0 to {count - 1}, not {value}")
    return int(number)


def as_position(value: object, what: str) -> tuple[float, float]:
    """Longitude, then latitude."""
    longitude, latitude = (
        x if isinstance(x, int | float) else math.nan for x in as_list(value, what, 2)
    )
    if not (abs(longitude) <= 360 and abs(latitude) <= 90):
        raise InputError(f"{what} must be a longitude and a latitude, not {_shown(value)}")
    return longitude, latitude


def _shown(value: object) -> str:
    return "null" if value is None else quoted(str(value))
