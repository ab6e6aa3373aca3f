"""Small random data for a model that has no generator, guessed from how it uses its fields."""

import ast

import numpy as np

from hcp.model.definition import Model
from hcp.model.fields.sets import Set, Sets
from hcp.model.loading.json_data import annotations_of, element_kind, from_mapping
from hcp.model.protocols import Data


def make_up(model: Model, size: int, seed: int) -> Data:
    """A `Data` of positive numbers. Integer arrays stay below `size`, in case they are indices."""
    module, rng = model.module, np.random.default_rng([size, seed])
    annotations, dimensions = annotations_of(module.Data), _dimensions(model.source)
    fields: dict[str, object] = {}
    for name in module.Data._fields:
        annotation = annotations.get(name, np.ndarray)
        if name in module.Data._field_defaults:
            continue
        if annotation is bool:
            fields[name] = rng.random() < 0.5
        elif annotation in (Set, Sets):
            fields[name] = rng.random((size,) if annotation is Set else (size, size)) < 0.3
        elif annotation in (int, float):
            fields[name] = rng.integers(1, size * size // 2 + 1)
        else:
            shape = (size,) * dimensions.get(name, 1)
            is_flag = element_kind(annotation) is bool
            fields[name] = rng.integers(0, 2, shape) if is_flag else rng.integers(1, size, shape)
    data = from_mapping(fields, module.Data)
    whole = [name for name in fields if annotations.get(name) is int]
    counts = [name for name in whole if _counts(model, data, name)]
    return type(data)(**data._asdict() | dict.fromkeys(counts, size))


def _counts(model: Model, data: Data, name: str) -> bool:
    """Whether the field sets the number of stages or actions, and so must match the arrays."""
    changed = type(data)(**data._asdict() | {name: getattr(data, name) + 1})
    return model.sizes(changed)[:2] != model.sizes(data)[:2]


def _dimensions(source: str) -> dict[str, int]:
    """The most indices that the source puts after each attribute, as in `data.cost[i, j]`."""
    found: dict[str, int] = {}
    for node in ast.walk(ast.parse(source)):
        indices = 0
        while isinstance(node, ast.Subscript):
            indices += len(node.slice.elts) if isinstance(node.slice, ast.Tuple) else 1
            node = node.value
        if indices and isinstance(node, ast.Attribute):
            found[node.attr] = max(indices, found.get(node.attr, 1))
    return found
