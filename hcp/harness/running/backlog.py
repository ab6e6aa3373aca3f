"""The runs that wait for a worker, handed out in batches of about equal length."""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np

from hcp.cluster.growth import Say, cores_of_one_node
from hcp.harness.running.worker import BATCH_SECONDS
from hcp.harness.suite.plan import Plan, Run

LARGEST_BATCH = 256
LAST_RUNS_A_WORKER = 4  # these go longest first, so that the workers end together


class Backlog:
    def __init__(self, plan: Plan, numbers: np.ndarray) -> None:
        self._plan = plan
        self._numbers = plan.shuffled(numbers)
        self._taken = 0
        self._returned: deque[int] = deque()
        self._usual_seconds: dict[bytes, float] = {}  # by kind
        self._longest_seconds: dict[bytes, float] = {}

    def __len__(self) -> int:
        return len(self._returned) + len(self._numbers) - self._taken

    def take(self, workers: int) -> list[Run]:
        """A run of unknown or great length goes alone, as do the last runs of all."""
        if len(self) <= LAST_RUNS_A_WORKER * workers and self._taken < len(self._numbers):
            last = [self._next() for _ in range(len(self))]
            self._returned.extend(sorted(last, key=self._may_take, reverse=True))
        most = min(LARGEST_BATCH, max(1, len(self) // workers))
        batch: list[Run] = []
        seconds = 0.0
        while len(batch) < most and seconds < BATCH_SECONDS:
            run = self._plan.run(self._next())
            expected = self._usual_seconds.get(_kind(run))
            if batch and (expected is None or expected > BATCH_SECONDS):
                self._returned.appendleft(run.number)
                break
            batch.append(run)
            seconds += BATCH_SECONDS if expected is None else expected
        return batch

    def give_back(self, runs: Iterable[Run]) -> None:
        self._returned.extend(run.number for run in runs)

    def learn(self, run: Run, seconds: float) -> None:
        kind = _kind(run)
        self._longest_seconds[kind] = max(seconds, self._longest_seconds.get(kind, 0.0))
        seconds = min(seconds, 2 * BATCH_SECONDS)  # so that compiling once is soon forgotten
        self._usual_seconds[kind] = 0.7 * self._usual_seconds.get(kind, seconds) + 0.3 * seconds

    def _may_take(self, number: int) -> tuple[float, int]:
        run = self._plan.run(number)
        limit = run.binding.solver.options.time_limit or math.inf
        return min(limit, self._longest_seconds.get(_kind(run), limit)), run.entry.size

    def _next(self) -> int:
        if self._returned:
            return self._returned.popleft()
        self._taken += 1
        return int(self._numbers[self._taken - 1])


def backlogs_by_cores(plan: Plan, numbers: np.ndarray, say: Say) -> dict[int, Backlog]:
    """A run has a core for each of its threads, or else the whole of the largest node."""
    threads = np.fromiter((plan.run(number).binding.solver.threads for number in numbers), int)
    widest = int(threads.max())
    most = (cores_of_one_node(widest, say) or widest) if widest > 1 else 1
    if most < widest:
        say(f"No node has {widest} cores, so a run's threads share at most {most}")
    cores = np.minimum(threads, most)
    return {int(each): Backlog(plan, numbers[cores == each]) for each in np.unique(cores)}


def _kind(run: Run) -> bytes:
    return run.binding.digest + run.entry.set.encode()
