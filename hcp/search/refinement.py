"""A model's `refine` hook: what it sees of the search, and how the two share the work."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hcp.model.faults import call_hook

if TYPE_CHECKING:
    from hcp.search.session import Session


class SearchView:
    """The `search` that `refine` is given. Totals are in the model's own units."""

    def __init__(self, session: "Session", seed: int, constrained: bool, memory: int) -> None:
        self._session = session
        self.seed, self.constrained, self.memory = seed, constrained, memory

    @property
    def best(self) -> float | None:
        return self._session.run.best

    @property
    def actions(self) -> np.ndarray | None:
        actions = self._session.run.actions  # none yet, where the search only has a cutoff
        has_actions = self.best is not None and len(actions) == self._session.kernel.stages
        return np.array(actions, np.int64) if has_actions else None

    @property
    def work(self) -> int:
        return self._session.run.work

    def publish(self, tables: Any) -> None:
        self._session.kernel.use_tables(tables)

    def offer(self, actions: Sequence[int] | np.ndarray) -> bool:
        """Whether it is a solution that meets the side constraints."""
        return self._session.offer(actions)

    def prove(self, bound: float) -> None:
        self._session.run.prove(bound)


class Refinement:
    def __init__(self, session: "Session", view: SearchView) -> None:
        self._session, self._view = session, view
        self._steps: Iterator[int | None] | None = None
        self._work = 0

    def catch_up(self) -> None:
        """Resume the hook until it has done as much work as the search, or wants to wait."""
        session, kernel = self._session, self._session.kernel
        if self._steps is None:
            self._steps = kernel.model.call("refine", kernel.data, kernel.tables, self._view)
        while self._work < session.run.work and not session.is_over():
            work = call_hook(next, self._steps, None)
            if work is None:
                return
            self._work += max(int(work), 1)
