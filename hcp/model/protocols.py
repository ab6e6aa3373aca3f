"""What the rest of hcp may assume of a model's own types."""

from collections.abc import Iterator
from typing import Protocol, TypeAlias

# What a file holds. Only the model's own hooks look inside.
Instance: TypeAlias = object


class Data(Protocol):
    """A model's `NamedTuple` of arrays and numbers."""

    @property
    def _fields(self) -> tuple[str, ...]: ...

    def _asdict(self) -> dict[str, object]: ...

    def __iter__(self) -> Iterator[object]: ...


Tables: TypeAlias = Data | None
