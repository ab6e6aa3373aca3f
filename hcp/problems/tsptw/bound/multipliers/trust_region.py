"""How far the multipliers may move: a trust region, sized by how well the diagrams predict."""

import numpy as np

FIRST, MOST = 0.3, 3.0
OWN_RANGE = 0.2, 8.0


class TrustRegion:
    """In units of the diagram's excess. One factor for all, and one for each stop."""

    def __init__(self, stops: int) -> None:
        self._common = FIRST
        self._own = np.ones(stops)
        self._last_move = np.zeros(stops)

    @property
    def radii(self) -> np.ndarray:
        return self._common * self._own

    def judge(self, predicted: float, gained: float, excess: float) -> bool:
        """Returns whether the actual gain came near the predicted one."""
        missed, predicted = predicted - gained, max(predicted, 0)
        is_accurate = missed < 0.25 * predicted + 0.05 * excess
        if is_accurate:
            self._common = min(1.5 * self._common, MOST)
        elif missed > 0.5 * predicted + 0.1 * excess:
            self._common = max(0.6 * self._common, 1e-3)
        return is_accurate

    def note(self, move: np.ndarray) -> None:
        """A multiplier that keeps its direction speeds up, and one that turns slows down."""
        self._own = (self._own * np.where(move * self._last_move > 0, 1.3, 0.7)).clip(*OWN_RANGE)
        self._last_move = move
