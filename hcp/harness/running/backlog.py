"""The runs that wait for a worker, handed out in batches of about equal length."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from hcp.harness.running.worker import BATCH_SECONDS
from hcp.harness.suite.plan import Plan, Run

LARGEST_BATCH = 256


class Backlog:
    def __init__(self, plan: Plan, numbers: np.ndarray) -> None:
        self._plan = plan
        self._numbers = plan.shuffled(numbers)
        self._taken = 0
        self._returned: deque[int] = deque()
        self._usual_seconds: dict[bytes, float] = {}  # by binding

    def __len__(self) -> int:
        return len(self._returned) + len(self._numbers) - self._taken

    def take(self, workers: int) -> list[Run]:
        """A run of unknown or great length goes alone, as do the last runs of all."""
        most = min(LARGEST_BATCH, max(1, len(self) // workers))
        batch: list[Run] = []
        seconds = 0.0
        while len(batch) < most and seconds < BATCH_SECONDS:
            run = self._plan.run(self._next())
            expected = self._usual_seconds.get(run.binding.digest + run.entry.set.encode())
            if batch and (expected is None or expected > BATCH_SECONDS):
                self._returned.appendleft(run.number)
                break
            batch.append(run)
            seconds += BATCH_SECONDS if expected is None else expected
        return batch

    def give_back(self, runs: Iterable[Run]) -> None:
        self._returned.extend(run.number for run in runs)

    def learn(self, run: Run, seconds: float) -> None:
        kind = run.binding.digest + run.entry.set.encode()
        seconds = min(seconds, 2 * BATCH_SECONDS)  # so that compiling once is soon forgotten
        self._usual_seconds[kind] = 0.7 * self._usual_seconds.get(kind, seconds) + 0.3 * seconds

    def _next(self) -> int:
        if self._returned:
            return self._returned.popleft()
        self._taken += 1
        return int(self._numbers[self._taken - 1])
