"""An instance of weighted tardiness, its file, its generator, and the way to the model."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np

from hcp.errors import InputError
from hcp.files.messages import counted
from hcp.files.stream import LARGEST, chosen_index, numbers_in
from hcp.problems.arrays import length_of, whole_number, whole_numbers
from hcp.problems.tardiness.model import Data

# With these, no schedule costs 2**61.
MOST_JOBS, LONGEST, HEAVIEST = 1000, 10**6, 10**6


class Instance(NamedTuple):
    duration: np.ndarray
    weight: np.ndarray
    due: np.ndarray


def read(path: Path, *, jobs: int | None = None, instance: int | None = None) -> Instance:
    """A file of several instances needs their number of `jobs`, and an `instance` from 1."""
    with numbers_in(path) as numbers:
        total = numbers.left
        count = total // 3 if jobs is None else whole_number("jobs", jobs, MOST_JOBS, 1)
        if not total or not count or total % (3 * count):
            groups = "a duration, a weight and a due date for each job"
            raise numbers.error(f"{counted(total, 'number')} cannot be {groups}", total)
        if count > MOST_JOBS:
            raise InputError(
                f"{count:,} jobs are over the limit of {MOST_JOBS:,}. If this file holds several "
                "instances, as OR-Library's do, give --set jobs=N and --set instance=K"
            )
        if jobs is None and count > 3 and numbers.lines_hold(3, count):
            raise numbers.error(
                "this looks like a line for each job, but all the durations must come first, then "
                f"the weights and the due dates. If they do, give --set jobs={count}"
            )
        numbers.position = 3 * count * chosen_index(instance, total // (3 * count))
        duration = numbers.many(count, "a duration", 0, LONGEST)
        weight = numbers.many(count, "a weight", 0, HEAVIEST)
        due = numbers.many(count, "a due date", -LARGEST)
        numbers.position = total
    return Instance(duration, weight, due)


def write(instance: Instance) -> str:
    return "".join(" ".join(map(str, numbers)) + "\n" for numbers in instance)


def generate(size: int, seed: int, *, tightness: float = 0.6, spread: float = 0.6) -> Instance:
    """Potts and Van Wassenhove's recipe.

    Due dates lie around 1 - `tightness` of the total duration, over `spread` of it.
    """
    whole_number("size", size, MOST_JOBS, 1)
    if not (0 <= tightness <= 1 and 0 <= spread <= 2):
        raise InputError("tightness must be 0 to 1, and spread 0 to 2")
    rng = np.random.default_rng(seed)
    duration, weight = rng.integers(1, 101, size), rng.integers(1, 11, size)
    share = rng.uniform(1 - tightness - spread / 2, 1 - tightness + spread / 2, size)
    return Instance(duration, weight, (share.clip(0) * duration.sum()).astype(np.int64))


def build(instance: Instance) -> Data:
    shape = (length_of("jobs", instance.duration, MOST_JOBS),)
    duration = whole_numbers("duration", instance.duration, shape, LONGEST)
    weight = whole_numbers("weight", instance.weight, shape, HEAVIEST)
    due = whole_numbers("due", instance.due, shape, LARGEST, -LARGEST)
    row = np.lexsort((-weight, duration, due))
    return Data(duration[row], weight[row], due[row], row)


def rows(data: Data) -> NoReturn:
    raise InputError("tardiness takes no side constraints: its search runs from the last job")


def decode(data: Data, actions: np.ndarray) -> list[int]:
    return data.row[actions[::-1]].tolist()


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    return data.row.argsort()[list(solution)][::-1].tolist()
