"""The four-moment portfolio problem as a dynamic program. Stage i buys asset i, or leaves it.

This file is the whole recurrence. The rest of the folder gives it optional hooks:

    formats/     reading and writing instances
    bound/       the dual bound: `prepare`, `bound` and `refine`
    learning/    the features that a policy reads
    precision/   exact answers from a search in floating point
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

import hcp
from hcp.problems.portfolio.instance import Instance
from hcp.problems.portfolio.roots import floored_root

SENSE = "max"
ITEMS = "stages"
FAMILY = "portfolio"
CHECK_INDICES = False
LEAVE, BUY = 0, 1


class Data(NamedTuple):
    """Assets in the order of the stages. Their figures are the instance's integers."""

    price: np.ndarray
    mean: np.ndarray
    variance: np.ndarray
    skewness: np.ndarray  # cubed
    kurtosis: np.ndarray  # to the fourth
    row: np.ndarray
    budget: int
    weights: np.ndarray
    units: np.ndarray  # what 1 stands for in each of the four moments: 10**-places
    places: np.ndarray
    floored: bool


class State(hcp.State):
    spent: hcp.Less[int]
    mean: int
    variance: int
    skewness: int
    kurtosis: int


def build(instance: Instance, *, order: Literal["ratio", "file"] = "ratio") -> Data:
    price, mean = instance.price.units, instance.mean.units
    row = np.arange(len(price))
    if order == "ratio":
        free = np.where(mean >= 0, np.inf, -np.inf)
        row = np.argsort(-np.where(price > 0, mean / np.maximum(price, 1), free), kind="stable")
    moments = (instance.mean, instance.variance, instance.skewness, instance.kurtosis)
    places = np.array([moment.places for moment in moments], np.int64)
    return Data(
        price[row],
        mean[row],
        instance.variance.units[row],
        instance.skewness.units[row],
        instance.kurtosis.units[row],
        row,
        budget=int(instance.budget),
        weights=np.array(instance.weights, np.float64),
        units=10.0**-places,
        places=places,
        floored=False,
    )


def rows(data: Data) -> np.ndarray:
    return data.row


def decode(data: Data, actions: np.ndarray) -> list[int]:
    return sorted(data.row[actions == BUY].tolist())


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    return np.isin(data.row, solution).astype(int).tolist()


def stages(data: Data) -> int:
    return len(data.price)


def actions(data: Data) -> int:
    return 2


def initial(data: Data, state: State) -> None:
    state.spent = 0


def is_valid(data: Data, state: State, action: int) -> bool:
    return action == LEAVE or state.spent + data.price[state.stage] <= data.budget


def transition(data: Data, state: State, action: int) -> float:
    """The reward is the change in the objective."""
    if action == LEAVE:
        return 0.0
    before = worth(data, state.mean, state.variance, state.skewness, state.kurtosis)
    asset = state.stage
    state.spent += data.price[asset]
    state.mean += data.mean[asset]
    state.variance += data.variance[asset]
    state.skewness += data.skewness[asset]
    state.kurtosis += data.kurtosis[asset]
    return worth(data, state.mean, state.variance, state.skewness, state.kurtosis) - before


def worth(data: Data, mean: int, variance: int, skewness: int, kurtosis: int) -> float:
    """The objective of a portfolio with these sums."""
    deviation = np.sqrt(variance * data.units[1])
    skew = np.cbrt(skewness * data.units[2])
    tail = np.sqrt(np.sqrt(kurtosis * data.units[3]))
    if data.floored:
        deviation = floored_root(deviation, variance, data.places[1], 2)
        skew = floored_root(skew, skewness, data.places[2], 3)
        tail = floored_root(tail, kurtosis, data.places[3], 4)
    weights = data.weights
    gain = weights[0] * (mean * data.units[0]) + weights[2] * skew
    return gain - weights[1] * deviation - weights[3] * tail


def ratio(data: Data, state: State, action: int) -> int:
    """Buy whatever fits. The stages come in order of mean over price."""
    return action


GUIDES = {"ratio": ratio}
