"""What the engine shows `refine` of its search."""

from typing import Any, Protocol

import numpy as np


class Search(Protocol):
    best: int | None
    actions: np.ndarray | None
    seed: int
    constrained: bool
    memory: int
    work: int

    def publish(self, tables: Any) -> None: ...

    def offer(self, actions: np.ndarray) -> bool: ...

    def prove(self, bound: int) -> None: ...
