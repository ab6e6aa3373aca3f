"""An instance of line balancing, its generator, and the way to the model and back."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, NoReturn

import numpy as np

import hcp
from hcp.files.stream import LARGEST
from hcp.problems.arrays import length_of, whole_number, whole_numbers
from hcp.problems.binpacking.instance import next_fit
from hcp.problems.precedences import closure, direct
from hcp.problems.salbp1.model import Data

MOST_TASKS = 2000
_STATIONS_COMPARED = 5


class Instance(NamedTuple):
    time: np.ndarray
    cycle: int
    precedences: np.ndarray  # a row (i, j) puts task i before task j, counting from 0


def generate(size: int, seed: int, *, cycle: int = 1000, density: float = 0.15) -> Instance:
    """Times peak at a tenth and at half of the cycle, as in Otto, Otto and Scholl's bimodal files.

    A task precedes each of the next ten with the probability `density`.
    """
    whole_number("size", size, MOST_TASKS, 1)
    whole_number("cycle", cycle, LARGEST, 1)
    if not 0 <= density <= 1:
        raise hcp.InputError(f"density must be 0 to 1, not {density}")
    rng = np.random.default_rng(seed)
    share = np.where(
        rng.random(size) < 0.3, rng.normal(0.5, 0.1, size), rng.normal(0.1, 0.05, size)
    )
    time = np.clip(np.rint(share * cycle), 1, cycle).astype(np.int64)
    before = np.tril(np.triu(rng.random((size, size)) < density, 1), 10)
    return Instance(time, cycle, np.argwhere(before))


def build(
    instance: Instance, *, direction: Literal["auto", "forward", "backward"] = "auto"
) -> Data:
    count = length_of("tasks", instance.time, MOST_TASKS)
    time = whole_numbers("time", instance.time, (count,), LARGEST)
    cycle = whole_number("cycle", instance.cycle, LARGEST, 1)
    precedes = closure(matrix_of(instance))
    backward = direction == "backward" or (
        direction == "auto" and _choices(time, cycle, precedes.T) < _choices(time, cycle, precedes)
    )
    if backward:
        precedes = precedes.T
    after = direct(precedes)
    stronger = _stronger(time, precedes)
    return Data(time, cycle, hcp.Sets(after.T), hcp.Sets(after), hcp.Sets(stronger), backward)


def matrix_of(instance: Instance) -> np.ndarray:
    """Entry (i, j) says that the instance lists i before j."""
    count, pairs = len(instance.time), np.size(instance.precedences) // 2
    before = np.zeros((count, count), bool)
    if np.size(instance.precedences):
        listed = whole_numbers("precedences", instance.precedences, (pairs, 2), count - 1)
        before[listed[:, 0], listed[:, 1]] = True
    return before


def _choices(time: np.ndarray, cycle: int, precedes: np.ndarray) -> float:
    """A guess at the size of the search, from the tasks within reach of the first stations."""
    finish = time + time @ precedes
    reach = cycle * np.arange(1, _STATIONS_COMPARED + 1)
    return float(np.prod((finish <= reach[:, None]).sum(axis=1), dtype=float))


def _stronger(time: np.ndarray, precedes: np.ndarray) -> np.ndarray:
    """Entry (j, i) says that i is stronger than j. Of two equal tasks, the first is."""
    later = precedes.astype(np.float32)  # NumPy multiplies floats far faster than flags
    is_covered = (later @ later.T == later.sum(axis=1)[:, None]) & (time >= time[:, None])
    return is_covered & ~np.triu(is_covered.T)


def rows(data: Data) -> NoReturn:
    raise hcp.InputError("salbp1 takes no side constraints: its decisions are not its stations")


def decode(data: Data, actions: np.ndarray) -> list[int]:
    stations = np.empty_like(data.time)
    stations[actions] = next_fit(data.time[actions], data.cycle)
    return (stations.max() - stations if data.backward else stations).tolist()


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    """Station by station, with the longest ready task first, so that it opens its station."""
    sign = -1 if data.backward else 1
    waiting = [len(data.before[task]) for task in range(len(solution))]
    ready, order = {task for task, count in enumerate(waiting) if not count}, []
    while ready:
        order.append(min(ready, key=lambda task: (sign * solution[task], -data.time[task])))
        ready.remove(order[-1])
        for later in data.after[order[-1]]:
            waiting[later] -= 1
            if not waiting[later]:
                ready.add(later)
    return order
