"""What the rest of hcp may assume of a model's own types."""

from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol, TypeAlias

import numpy as np

from hcp import _native
from hcp.model.layout import Extent, Layout
from hcp.model.state import State

# A hook, or a function that one calls. Its caller checks what it returns.
Function: TypeAlias = Callable[..., Any]

# What a file holds. Only the model's own hooks look inside.
Instance: TypeAlias = object


class Data(Protocol):
    """A model's `NamedTuple` of arrays and numbers."""

    @property
    def _fields(self) -> tuple[str, ...]: ...

    def _asdict(self) -> dict[str, object]: ...

    def __iter__(self) -> Iterator[object]: ...


class DataClass(Protocol):
    _fields: tuple[str, ...]
    _field_defaults: dict[str, object]

    def __call__(self, *fields: object) -> Data: ...


Tables: TypeAlias = Data | None


class Recurrence(Protocol):
    """The part of a `Model` that is compiled and run."""

    path: Path
    module: ModuleType
    layout: Layout
    sense: str
    ends_early: bool

    def has(self, hook: str) -> bool: ...

    def sizes(self, data: Data) -> tuple[int, int, int]: ...

    def array_lengths(self, data: Data) -> tuple[int, ...]: ...


class CompiledModel(Protocol):
    """The part of a `Kernel` that it takes to run one of its steps again."""

    data: Data
    tables: Tables
    stages: int
    actions: int
    set_size: int
    extent: Extent
    words: int
    dominance: bool
    hooks: dict[str, Function | None]
    entries: dict[str, int]
    native: _native.Kernel

    @property
    def model(self) -> Recurrence: ...

    def plain(self, state: np.ndarray) -> State: ...
