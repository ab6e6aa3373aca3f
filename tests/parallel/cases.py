"""Instances of circuits.py, and their optima by enumeration."""

from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np

CIRCUITS = Path(__file__).with_name("circuits.py")
PLACES = 9
SEARCHES = ["bab", "ilds", "rbs", "beam", "auto", "local"]


def circuit(seed, hold="none", places=PLACES):
    """Its legs are nearly equal, so that the cost so far prunes little."""
    legs = np.random.default_rng(seed).integers(500, 600, (places + 1, places + 1))
    return {"legs": legs + legs.T, "hold": np.array(list(str(hold).encode()))}


@cache
def _orders():
    return np.array([(PLACES, *order, PLACES) for order in permutations(range(PLACES))], np.int8)


def cheapest(seed, first=None):
    orders = _orders() if first is None else _orders()[_orders()[:, 1] == first]
    return int(circuit(seed)["legs"][orders[:, :-1], orders[:, 1:]].sum(axis=1).min())
