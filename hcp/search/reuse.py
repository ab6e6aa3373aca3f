"""How a run takes over work that earlier runs did on the same instance with the same policy."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

Arrays = dict[str, np.ndarray]


class Reuse(Protocol):
    def encoding(self, compute: Callable[[], Arrays]) -> tuple[Arrays, float]:
        """The read-only encoding, and the seconds to charge the run (0 if it computed it)."""

    def predictions(self) -> Arrays | None:
        """A read-only prediction cache that an earlier run left, where the suite shares them."""

    def keep_predictions(self, export: Callable[[], Arrays]) -> None:
        """Offer this run's prediction cache to later runs."""
