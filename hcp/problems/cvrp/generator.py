"""Random instances like Augerat's set A: a square of 100, and demands of up to 30 in 100."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.cvrp.instance import Instance
from hcp.problems.routing.sections import LARGEST, MOST_NODES

HEAVIEST = 30


def generate(size: int, seed: int, *, capacity: int = 100) -> Instance:
    """`size` nodes with the depot, and the vehicles that packing the heaviest first needs."""
    if not 2 <= size <= MOST_NODES:
        raise InputError(f"the size must be 2 to {MOST_NODES:,} nodes, not {size:,}")
    if not HEAVIEST <= capacity <= LARGEST:
        raise InputError(f"capacity must be {HEAVIEST} to {LARGEST:,}, not {capacity:,}")
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 101, (size, 2))
    distance = np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int64)
    demand = np.append(0, rng.integers(1, HEAVIEST + 1, size - 1))
    loads = np.zeros(size, np.int64)
    for weight in np.sort(demand)[::-1]:
        loads[np.argmax(loads + weight <= capacity)] += weight
    return Instance(distance, demand, capacity, int(np.count_nonzero(loads)), points=points)
