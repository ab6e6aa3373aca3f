"""An instance of bin packing: its file, its generator, and the way to the model and back."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np

from hcp.errors import InputError
from hcp.files.stream import LARGEST, numbers_in
from hcp.problems.arrays import length_of, whole_number, whole_numbers
from hcp.problems.binpacking.model import Data

MOST_ITEMS = 8000


class Instance(NamedTuple):
    weight: np.ndarray
    capacity: int


def read(path: Path) -> Instance:
    with numbers_in(path) as numbers:
        count = numbers.one("the number of items", 1, MOST_ITEMS)
        capacity = numbers.one("the capacity", 1)
        weight = numbers.many(count, "a weight")
        numbers.end(f"it announces {count:,} items, and must give one weight for each")
    return Instance(weight, capacity)


def write(instance: Instance) -> str:
    numbers = len(instance.weight), instance.capacity, *instance.weight
    return "".join(f"{number}\n" for number in numbers)


def generate(
    size: int, seed: int, *, capacity: int = 150, lightest: int = 20, heaviest: int = 100
) -> Instance:
    """Uniform weights, by default those of Falkenauer's `u` files."""
    whole_number("size", size, MOST_ITEMS, 1)
    whole_number("lightest", lightest, LARGEST)
    whole_number("heaviest", heaviest, LARGEST, lightest)
    whole_number("capacity", capacity, LARGEST, heaviest or 1)
    return Instance(np.random.default_rng(seed).integers(lightest, heaviest + 1, size), capacity)


def build(instance: Instance) -> Data:
    count = length_of("items", instance.weight, MOST_ITEMS)
    weight = whole_numbers("weight", instance.weight, (count,), LARGEST)
    row = np.argsort(-weight, kind="stable")
    return Data(weight[row], whole_number("capacity", instance.capacity, LARGEST, 1), row)


def rows(data: Data) -> NoReturn:
    raise InputError("binpacking takes no side constraints: its decisions are not its bins")


def decode(data: Data, actions: np.ndarray) -> list[int]:
    bins = np.empty_like(data.row)
    bins[data.row[actions]] = next_fit(data.weight[actions], data.capacity)
    return bins.tolist()


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    return np.argsort(np.asarray(solution)[data.row], kind="stable").tolist()


def next_fit(weights: np.ndarray, capacity: int) -> list[int]:
    """The bin of each weight, when a new one is opened for each that does not fit the last."""
    bins, current, room = [], -1, -1
    for weight in weights.tolist():
        if weight > room:
            current, room = current + 1, capacity
        room -= weight
        bins.append(current)
    return bins
