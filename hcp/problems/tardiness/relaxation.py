"""Abdul-Razaq and Potts's relaxation: fill the time with jobs, which may be repeated or left out.

Each run of a job earns its price, and each job that is waiting pays it once. A true schedule thus
costs what it did, so the cheapest filling is a bound at any prices.
"""

from collections.abc import Iterator

import numpy as np

import hcp
from hcp.model.search import Search
from hcp.problems.tardiness.model import Data, cost

PARTS = 16  # prices are integers, in these parts of a unit of cost
NEVER = 2**61
_MOST_CELLS = 30_000_000  # jobs times the total duration
_MOST_TIMES = 2_000_000
_MOST_ITERATIONS = 5000
_PATIENCE, _LEAST_STEP, _NEWS = 12, 1e-3, 0.1


class Relaxation:
    """`price` and `rest` are the best so far. `rest[t]` is the cheapest filling from time t on."""

    def __init__(self, data: Data, before: np.ndarray, schedule: np.ndarray) -> None:
        self.data, self.total = data, int(data.duration.sum())
        self.earliest = data.duration @ before
        self.latest = self.total - before @ data.duration - data.duration
        self.price = _marginal_costs(data, schedule)
        self.value, self.rest = -NEVER, np.zeros(0, np.int64)

    def ascend(self, search: Search[int], target: int) -> Iterator[int]:
        """The volume algorithm of Barahona and Anbil. Yields the work of each iteration."""
        data, trial, step, failures = self.data, self.price, 0.1, 0
        work = 2 * int((self.latest - self.earliest + 1).sum()) + 30_000
        direction, dearest = np.zeros(len(trial)), _dearest(data)
        for iteration in range(_MOST_ITERATIONS):
            price = np.rint(trial.clip(-dearest, dearest)).astype(np.int64) * (data.duration > 0)
            rest, missed = _fill(data, self.earliest, self.latest, price, self.total)
            direction += (missed - direction) * max(_NEWS, 1 / (iteration + 1))
            if (value := int(rest[0] + price.sum())) > self.value:
                self.value, self.price, self.rest, failures = value, price, rest, 0
                step = min(2.0, step * 1.1)
            elif (failures := failures + 1) % _PATIENCE == 0:
                step *= 0.66
            yield work
            if step < _LEAST_STEP or not missed.any():
                return
            gap = PARTS * min(target, search.best or target) - self.value
            trial = self.price + step * gap / max(direction @ direction, 1e-9) * direction


def can_relax(data: Data) -> bool:
    """Whether the table is small enough, and its sums stay within 64 bits."""
    total = int(data.duration.sum())
    is_small = total <= _MOST_TIMES and total * len(data.duration) <= _MOST_CELLS
    return is_small and 4 * _dearest(data) * (total + len(data.duration)) < NEVER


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
    """The cheapest filling from each time, and how often that from 0 misses each job.

    No job runs twice in a row, so each time also keeps its best filling that starts otherwise.
    """
    rest, other = np.full(total + 1, NEVER), np.full(total + 1, NEVER)
    starts, other_starts = np.full(total + 1, -1), np.full(total + 1, -1)
    rest[total] = 0
    for time in range(total - 1, -1, -1):
        best, second, best_job, second_job = NEVER, NEVER, -1, -1
        for job in range(len(price)):
            if earliest[job] <= time <= latest[job] and data.duration[job] > 0:
                end = time + data.duration[job]
                after = other[end] if starts[end] == job else rest[end]
                value = after + PARTS * cost(data, job, end) - price[job]
                if value < second and after < NEVER:
                    if value < best:
                        best, best_job, second, second_job = value, job, best, best_job
                    else:
                        second, second_job = value, job
        rest[time], starts[time], other[time], other_starts[time] = (
            best,
            best_job,
            second,
            second_job,
        )
    missed, time, job = np.minimum(data.duration, 1), 0, -1
    while time < total:
        job = other_starts[time] if starts[time] == job else starts[time]
        missed[job] -= 1
        time += data.duration[job]
    return rest, missed
