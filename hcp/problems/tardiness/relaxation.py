"""Abdul-Razaq and Potts's relaxation: fill the time with jobs, which may be repeated or left out.

Each run of a job earns its price, and each job that is waiting pays it once. A true schedule thus
costs what it did, so the cheapest filling is a bound at any prices.
"""

from collections.abc import Iterator

import numpy as np

import hcp
from hcp.model.search import Search
from hcp.problems.tardiness.model import Data

PARTS = 16  # prices are integers, in these parts of a unit of cost
NEVER = 2**61
_JOB_BITS = 10  # enough for the most jobs allowed
_JOB = 2**_JOB_BITS - 1
_SPAN = 32  # the times that share one list of the jobs that may finish
_MOST_CELLS = 30_000_000  # jobs times the total duration
_MOST_TIMES = 2_000_000
_MOST_ITERATIONS = 2000
_PATIENCE, _SLOWING, _LEAST_STEP = 8, 0.8, 2e-3


class Relaxation:
    """`price` and `rest` are the best so far. `rest[t]` is the cheapest filling up to time t."""

    def __init__(self, data: Data, before: np.ndarray, schedule: np.ndarray) -> None:
        self.data, self.total = data, int(data.duration.sum())
        self.earliest = data.duration @ before + data.duration  # when each job may finish
        self.latest = self.total - before @ data.duration
        self.price = _marginal_costs(data, schedule)
        self.value, self.rest = -NEVER, np.zeros(0, np.int64)

    def ascend(self, search: Search[int], target: int) -> Iterator[int]:
        """Subgradient steps, averaged as by Sherali and Ulular. Yields the work of each.

        Prices move in proportion to the durations, which takes several times fewer steps.
        """
        data, dearest, step, failures = self.data, _dearest(self.data), 1.0, 0
        trial, direction = self.price.astype(float), np.zeros(len(self.price))
        work = 2 * int((self.latest - self.earliest + 1).sum()) + 30_000
        for _ in range(_MOST_ITERATIONS):
            price = np.rint(trial.clip(-dearest, dearest)).astype(np.int64) * (data.duration > 0)
            rest, missed = _fill(data, self.earliest, self.latest, price, self.total)
            if (value := int(rest[-1] + price.sum())) > self.value:
                self.value, self.price, self.rest, failures = value, price, rest, 0
            elif (failures := failures + 1) % _PATIENCE == 0:
                step *= _SLOWING
            yield work
            if step < _LEAST_STEP or not missed.any():
                return
            slope = missed * data.duration.astype(float)
            direction = slope + np.sqrt(slope @ slope / max(direction @ direction, 1)) * direction
            gap = PARTS * min(target, search.best or target) - value
            trial += step * gap / max(direction @ direction, 1) * direction * data.duration


def can_relax(data: Data) -> bool:
    """Whether the table is small enough, and its sums stay within 64 bits."""
    total = int(data.duration.sum())
    is_small = total <= _MOST_TIMES and total * len(data.duration) <= _MOST_CELLS
    return is_small and 8 * _dearest(data) * (total + len(data.duration)) < NEVER >> _JOB_BITS


def _dearest(data: Data) -> int:
    """More than any schedule costs, and so than any price need be."""
    return PARTS * int(data.weight @ np.maximum(data.duration.sum() - data.due, 0)) + 1


def _marginal_costs(data: Data, schedule: np.ndarray) -> np.ndarray:
    """About what the schedule would save without each job."""
    duration, weight = data.duration[schedule], data.weight[schedule]
    late = np.maximum(duration.cumsum() - data.due[schedule], 0)
    urgent = weight * (late > 0)
    saving = weight * late + duration * (urgent.sum() - urgent.cumsum())
    return PARTS * saving[schedule.argsort()]


@hcp.jit
def _fill(
    data: Data, earliest: np.ndarray, latest: np.ndarray, price: np.ndarray, total: int
) -> tuple[np.ndarray, np.ndarray]:
    """The cheapest filling up to each time, and how often the whole one misses each job.

    No job runs twice in a row, so each time also keeps its best filling that ends otherwise.
    A filling's key is its cost with its last job in the low bits, which spares the loop branches.
    """
    best, other = np.full(total + 1, NEVER), np.full(total + 1, NEVER)
    best[0] = other[0] = 0
    duration, due, rate = data.duration, data.due, data.weight * (PARTS << _JOB_BITS)
    fixed = np.arange(len(price)) - (price << _JOB_BITS)
    jobs = np.zeros(0, np.uint64)  # unsigned indices need no test for wrapping
    for time in range(1, total + 1):
        if time % _SPAN == 1:
            is_near = (earliest < time + _SPAN) & (latest >= time) & (duration > 0)
            jobs = np.flatnonzero(is_near).astype(np.uint64)
        first = second = NEVER
        for job in jobs:
            if time >= earliest[job]:
                start = np.uint64(time - duration[job])
                head, otherwise = best[start], other[start]
                head = otherwise if head & _JOB == np.int64(job) else head
                key = (head & ~_JOB) + rate[job] * max(0, time - due[job]) + fixed[job]
                first, second = min(first, key), min(second, max(first, key))
        best[time], other[time] = first, second
    missed, time, last = np.minimum(duration, 1), total, -1
    while time > 0:
        last = (other[time] if best[time] & _JOB == last else best[time]) & _JOB
        missed[last] -= 1
        time -= duration[last]
    return best >> _JOB_BITS, missed
