"""A hash of what a user's model does, which comments, docstrings and layout leave alone."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from types import ModuleType

import numpy as np

from hcp.model.definition import Model
from hcp.model.loading.source import MODULE_PREFIX, read_source


@cache
def code_hash(model: Model) -> str:
    """Of the code of its files, and of its global numbers, which may come from data files."""
    hashed = hashlib.blake2b(digest_size=8)
    for name, text in sorted(read_source(model.path).texts):
        hashed.update(repr((name, _bare(text))).encode())
    for part in _numbers(model.module, set()):
        hashed.update(part + b"\0")
    return hashed.hexdigest()


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        is_text = isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)
        return None if is_text else node


def _bare(text: str) -> str:
    return ast.unparse(_WithoutDocstrings().visit(ast.parse(text)))


def _numbers(value: object, seen: set[int]) -> Iterator[bytes]:
    if isinstance(value, int | float | np.number):
        yield str(value).encode()
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield str(value.shape).encode() + value.tobytes()
    elif id(value) not in seen and (members := _members(value)):
        seen.add(id(value))
        for member in members:
            yield from _numbers(member, seen)


def _members(value: object) -> list[object]:
    if isinstance(value, ModuleType) and value.__name__.startswith(MODULE_PREFIX):
        return [member for name, member in sorted(vars(value).items()) if name[:2] != "__"]
    if isinstance(value, dict):
        return [value[key] for key in sorted(value, key=str)]
    return list(value) if isinstance(value, list | tuple) else []
