"""Who orders what, its limits, and the data that the recurrence runs on."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

import hcp
from hcp.model.loading.json_data import from_mapping
from hcp.problems.arrays import length_of, whole_numbers
from hcp.problems.mosp.model import Data

MOST_PRODUCTS, MOST_CUSTOMERS = 5000, 2000


class Instance(NamedTuple):
    ordered: np.ndarray  # 0 or 1, with a row for each product and a column for each customer


def from_python(source: Mapping[str, object]) -> Instance:
    return _validated(from_mapping(source, Instance))


def build(instance: Instance) -> Data:
    orders = np.ascontiguousarray(_validated(instance).ordered.T, bool)
    return Data(orders, hcp.Sets(sharing_of(orders)))


def sharing_of(orders: np.ndarray) -> np.ndarray:
    """Whether two customers order a product in common."""
    counts = orders.astype(np.float32)  # NumPy multiplies floats far faster than flags
    return counts @ counts.T > 0


def _validated(instance: Instance) -> Instance:
    products = length_of("the products", instance.ordered, MOST_PRODUCTS)
    customers = length_of("the customers", instance.ordered, MOST_CUSTOMERS, axis=1)
    return Instance(whole_numbers("ordered", instance.ordered, (products, customers), most=1))
