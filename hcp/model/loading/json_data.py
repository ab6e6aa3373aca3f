"""How a model without a reader of its own gets its `Data`: from JSON, or from a mapping."""

import json
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, cast, get_args, get_type_hints

import numpy as np

from hcp.errors import InputError
from hcp.files import read_text
from hcp.model.fields.sets import Set, Sets
from hcp.model.loading.arrays import as_array, as_number
from hcp.model.loading.members import as_set, as_sets
from hcp.model.protocols import Data, DataClass

_Record = TypeVar("_Record")


def read_json(path: str | Path, data_class: DataClass) -> Data:
    """Read a JSON object with a key for each field of `data_class`."""
    text = read_text(Path(path))
    try:
        return from_mapping(json.loads(text, object_pairs_hook=_without_repeats), data_class)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not JSON ({error.msg})") from None
    except RecursionError:
        raise InputError(f"{path}: the lists are nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def from_mapping(source: Any, kind: Callable[..., _Record]) -> _Record:
    """Build a NamedTuple from a mapping, or from a data frame's columns and `attrs`."""
    data_class = cast(DataClass, kind)
    if hasattr(source, "columns") and hasattr(source, "attrs"):
        source = dict(source.attrs) | dict(source.items())
    if not isinstance(source, Mapping):
        keys = ", ".join(data_class._fields)
        raise InputError(f"expected the keys {keys}, not a {type(source).__name__}")
    annotations = annotations_of(data_class)
    return kind(
        *(
            _convert(name, _look_up(name, source, data_class), annotations.get(name))
            for name in data_class._fields
        )
    )


def write_json(data: Data) -> str:
    """The text that `read_json` turns back into `data`, a line a field or matrix row."""
    lines = [f"  {json.dumps(name)}: {_as_json(value)}" for name, value in data._asdict().items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _as_json(value: object) -> str:
    if isinstance(value, Set):
        return json.dumps(list(value))
    if isinstance(value, Sets):
        return _by_rows([list(members) for members in value])
    array = np.asarray(value)
    return json.dumps(array.tolist()) if array.ndim < 2 else _by_rows(array.tolist())


def _by_rows(rows: Sequence[object]) -> str:
    return "[\n" + ",\n".join(f"    {json.dumps(row)}" for row in rows) + "\n  ]"


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {key!r} appears twice")
        found[key] = value
    return found


def annotations_of(data_class: DataClass) -> dict[str, object]:
    try:
        return get_type_hints(data_class)
    except NameError:  # postponed annotations that name something imported for type checking only
        return {}


def _look_up(name: str, source: Mapping[object, object], data_class: DataClass) -> object:
    """Other keys are ignored, unless one looks like a misspelling of an absent field."""
    if name in source:
        return source[name]
    strangers = {str(key).lower(): key for key in source if key not in data_class._fields}
    if similar := get_close_matches(name.lower(), strangers, n=1, cutoff=0.8):
        raise InputError(f"the key {name!r} is missing; is {strangers[similar[0]]!r} meant for it?")
    if name in data_class._field_defaults:
        return data_class._field_defaults[name]
    raise InputError(
        f"the key {name!r} is missing; the model needs {', '.join(data_class._fields)}"
    )


def _convert(name: str, value: object, annotation: object) -> object:
    if annotation is Set or (annotation is None and isinstance(value, Set)):
        return as_set(name, value)
    if annotation is Sets or (annotation is None and isinstance(value, Sets)):
        return as_sets(name, value)
    if annotation in (int, float, bool):
        return as_number(name, value, annotation)
    is_array = getattr(annotation, "__origin__", annotation) is np.ndarray
    if not is_array and np.isscalar(value):
        return as_number(name, value, None)
    return as_array(name, value, element_kind(annotation) if is_array else None)


def element_kind(annotation: object) -> type | None:
    """What `NDArray[np.int64]` and its like ask for; None for a bare `np.ndarray`."""
    for argument in get_args(annotation):
        for element in get_args(argument):
            for family, kind in ((np.bool_, bool), (np.integer, int), (np.floating, float)):
                if isinstance(element, type) and issubclass(element, family):
                    return kind
    return None
