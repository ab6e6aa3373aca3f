"""What a running search shows to `refine`, and to an `improve` that is a generator."""

import inspect
from collections.abc import Sequence
from typing import Protocol, TypeVar

import numpy as np

from hcp.model.definition import Model
from hcp.model.protocols import Tables

Total_co = TypeVar("Total_co", bound=float, covariant=True)


class Search(Protocol[Total_co]):
    """Totals are sums of the model's rewards. docs/reference/models.md explains each member."""

    seed: int
    constrained: bool
    memory: int

    @property
    def best(self) -> Total_co | None: ...

    @property
    def actions(self) -> np.ndarray | None: ...

    @property
    def work(self) -> int: ...

    def publish(self, tables: Tables) -> None: ...

    def offer(self, actions: Sequence[int] | np.ndarray) -> bool: ...

    def prove(self, bound: float) -> None: ...

    def report_gap(self, gap: float) -> None: ...


def improves_in_slices(model: Model) -> bool:
    return inspect.isgeneratorfunction(getattr(model.module, "improve", None))
