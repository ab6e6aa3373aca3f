"""A multidimensional knapsack, its generator, and the way to the model and back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hcp.errors import InputError
from hcp.files.stream import LARGEST
from hcp.problems.arrays import length_of, whole_number, whole_numbers
from hcp.problems.mdkp.model import TAKE, Data
from hcp.problems.mdkp.relaxation import relax

MOST_ITEMS, MOST_DIMENSIONS = 10_000, 100


class Instance(NamedTuple):
    profit: np.ndarray
    weight: np.ndarray  # a row for each dimension, as in the files
    capacity: np.ndarray
    places: int = 0  # a profit is in units of 10**-places


def generate(size: int, seed: int, *, dimensions: int = 5, tightness: float = 0.5) -> Instance:
    """Chu and Beasley's recipe. A capacity is `tightness` of its dimension's total weight."""
    whole_number("size", size, MOST_ITEMS, 1)
    whole_number("dimensions", dimensions, MOST_DIMENSIONS, 1)
    if not 0 <= tightness <= 1:
        raise InputError(f"tightness must be 0 to 1, not {tightness}")
    rng = np.random.default_rng(seed)
    weight = rng.integers(0, 1001, (dimensions, size))
    profit = weight.mean(axis=0) + 500 * rng.random(size)
    capacity = tightness * weight.sum(axis=1)
    return Instance(profit.astype(np.int64), weight, capacity.astype(np.int64))


def build(instance: Instance) -> Data:
    """The clearest decisions come first, so that the search branches late."""
    items = length_of("items", instance.profit, MOST_ITEMS)
    dimensions = length_of("dimensions", instance.capacity, MOST_DIMENSIONS)
    profit = whole_numbers("profit", instance.profit, (items,), LARGEST)
    weight = whole_numbers("weight", instance.weight, (dimensions, items), LARGEST).T
    capacity = whole_numbers("capacity", instance.capacity, (dimensions,), LARGEST)
    unit = 10 ** whole_number("places", instance.places, 9)
    price = relax(profit, weight, capacity).price
    row = np.argsort(-abs(profit - weight @ price).round(6), kind="stable")
    return Data(profit[row], np.ascontiguousarray(weight[row]), capacity, row, unit)


def scale(data: Data) -> int:
    return data.unit


def rows(data: Data) -> np.ndarray:
    return data.row


def decode(data: Data, actions: np.ndarray) -> list[int]:
    return sorted(data.row[actions == TAKE].tolist())


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    return np.isin(data.row, solution).astype(int).tolist()
