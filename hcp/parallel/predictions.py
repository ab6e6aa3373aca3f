"""The policy's latest predictions, on their way from each worker's cache to the others'."""

from collections import deque
from collections.abc import Hashable

import numpy as np

from hcp.parallel.messages import MOST_PREDICTIONS


class Predictions:
    """It keeps only what fits in one message, since a search seldom returns to old states."""

    def __init__(self) -> None:
        self._batches: deque[tuple[int, Hashable, np.ndarray]] = deque()
        self._count = self._size = 0
        self._sent: dict[Hashable, int] = {}  # the last batch that each worker has had

    def add(self, worker: Hashable, batch: np.ndarray) -> None:
        self._count += 1
        self._size += len(batch)
        self._batches.append((self._count, worker, batch))
        while self._size > MOST_PREDICTIONS:
            self._size -= len(self._batches.popleft()[2])

    def news_for(self, worker: Hashable) -> list[np.ndarray]:
        sent, self._sent[worker] = self._sent.get(worker, 0), self._count
        return [each for number, by, each in self._batches if number > sent and by != worker]
