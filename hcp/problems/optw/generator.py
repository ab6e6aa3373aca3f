"""Random instances like Solomon's set R1: a square of 70, services of 10, and reachable windows."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.optw.instance import Instance, truncated_distances
from hcp.problems.routing.sections import MOST_NODES

SIDE, SERVICE, SHORTEST_HORIZON, LONGEST = 70, 10, 110, 10**6


def generate(size: int, seed: int, *, horizon: int = 230, width: int = 60) -> Instance:
    """`size` nodes with the depot. `width` is the mean length of a window."""
    if not 1 <= size <= MOST_NODES:
        raise InputError(f"the size must be 1 to {MOST_NODES:,} nodes, not {size:,}")
    if not (SHORTEST_HORIZON <= horizon <= LONGEST and 0 <= width <= LONGEST):
        raise InputError(
            f"horizon must be from {SHORTEST_HORIZON}, and width from 0, to {LONGEST:,}"
        )
    rng = np.random.default_rng(seed)
    points = rng.integers(0, SIDE + 1, (size, 2))
    points[0] = SIDE // 2
    distance = truncated_distances(points, decimals=1)
    way = -(-distance[0] // 10)
    middle, half = rng.integers(way, horizon - SERVICE - way + 1), rng.integers(0, width + 1, size)
    opening, closing = np.maximum(middle - half, 0), np.minimum(middle + half, horizon)
    service, profit = np.full(size, SERVICE), rng.integers(1, 41, size)
    service[0], profit[0], opening[0], closing[0] = 0, 0, 0, horizon
    return Instance(points, distance, 10 * service, profit, 10 * opening, 10 * closing, decimals=1)
