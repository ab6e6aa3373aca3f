"""Small random data for a model that has no generator, guessed from how it uses its fields."""

import ast
from functools import lru_cache

import numpy as np

from hcp.model.definition import Model
from hcp.model.fields.sets import Set, Sets
from hcp.model.loading.json_data import annotations_of, element_kind, from_mapping
from hcp.model.protocols import Data


def make_up(model: Model, size: int, seed: int) -> Data:
    """A `Data` of positive numbers. Integer arrays stay below `size`, in case they are indices."""
    module, rng = model.module, np.random.default_rng([size, seed])
    annotations = annotations_of(module.Data)
    dimensions, amounts = _usage(model.source, *model.layout.arrays)
    fields: dict[str, object] = {}
    for name in module.Data._fields:
        annotation = annotations.get(name, np.ndarray)
        shape = (size,) * dimensions.get(name, 1)
        if name in module.Data._field_defaults:
            continue
        if annotation is bool:
            fields[name] = rng.random() < 0.5
        elif annotation is Set:
            fields[name] = rng.random(size) < rng.choice([0.3, 0.8])
        elif annotation is Sets:
            fields[name] = _relation(rng, size)
        elif annotation in (int, float):
            fields[name] = rng.integers(1, size * size // 2 + 1)
        elif element_kind(annotation) is bool:
            fields[name] = rng.integers(0, 2, shape)
        elif name in amounts:
            fields[name] = rng.integers(size - 1, size * size // 2 + 1, shape)
        else:
            fields[name] = rng.integers(1, size, shape)
    data = from_mapping(fields, module.Data)
    whole = [name for name in fields if annotations.get(name) is int]
    counts = [name for name in whole if _counts(model, data, name)]
    return type(data)(**data._asdict() | dict.fromkeys(counts, size))


def _relation(rng: np.random.Generator, size: int) -> np.ndarray:
    """Without a cycle, as precedences are, or symmetric, as conflicts are. No set has its index."""
    pairs = np.tril(rng.random((size, size)) < rng.choice([0.2, 0.6]), -1)
    order = rng.permutation(size)
    pairs = pairs[order][:, order]
    return pairs if rng.random() < 0.5 else pairs | pairs.T


def _counts(model: Model, data: Data, name: str) -> bool:
    """Whether the field sets one of the model's sizes, and so must match the arrays."""
    changed = type(data)(**data._asdict() | {name: getattr(data, name) + 1})
    before, after = ((model.sizes(one), model.array_lengths(one)) for one in (data, changed))
    return before != after


@lru_cache(maxsize=1)
def _usage(source: str, *state_arrays: str) -> tuple[dict[str, int], set[str]]:
    """The dimensions of each attribute, and which of them meet a state's array whole.

    `data.cost[i, j]` shows two dimensions, and so does `state.room -= data.weight[item]`.
    """
    dimensions: dict[str, int] = {}
    amounts = set()
    for node in ast.walk(ast.parse(source)):
        name, indices = _indexed(node)
        dimensions[name] = max(indices, dimensions.get(name, 1))
        operands = [_indexed(part) for part in _operands(node)]
        if any(name in state_arrays and not indices for name, indices in operands):
            for name, indices in operands:
                dimensions[name] = max(indices + 1, dimensions.get(name, 1))
                amounts.update([] if indices else [name])
    return dimensions, amounts


def _operands(node: ast.AST) -> list[ast.expr]:
    match node:
        case ast.Assign(targets=[left], value=right) | ast.AugAssign(target=left, value=right):
            return [left, *(_operands(right) or [right])]
        case ast.BinOp(left=left, right=right) | ast.Compare(left=left, comparators=[right]):
            return [*(_operands(left) or [left]), *(_operands(right) or [right])]
    return []


def _indexed(node: ast.AST) -> tuple[str, int]:
    """The attribute that an expression reads, if any, and how many indices it shows it to take."""
    match node:
        case ast.Subscript(
            ast.Attribute(ast.Attribute(attr=name), "shape"), ast.Constant(int(axis))
        ):
            return name, axis + 1
    indices = 0
    while isinstance(node, ast.Subscript):
        indices += len(node.slice.elts) if isinstance(node.slice, ast.Tuple) else 1
        node = node.value
    return node.attr if isinstance(node, ast.Attribute) else "", indices
