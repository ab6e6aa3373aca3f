"""Random instances like TSPLIB's: asymmetric costs, and precedences that one hidden path meets."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.precedences import closure
from hcp.problems.routing.sections import MOST_NODES
from hcp.problems.sop.instance import PRECEDES, Instance


def generate(size: int, seed: int, *, precedences: float = 1.0) -> Instance:
    """`size` nodes with the two ends, and about `precedences` ordered pairs for each."""
    rng = np.random.default_rng(seed)
    return Instance(random_costs(rng, hidden_path(rng, size), precedences))


def hidden_path(rng: np.random.Generator, size: int) -> np.ndarray:
    if not 2 <= size <= MOST_NODES:
        raise InputError(f"the size must be 2 to {MOST_NODES:,} nodes, not {size:,}")
    return np.array([0, *rng.permutation(size - 2) + 1, size - 1])


def random_costs(rng: np.random.Generator, path: np.ndarray, precedences: float) -> np.ndarray:
    if not precedences >= 0:
        raise InputError(f"precedences must be at least 0, not {precedences}")
    size, position = len(path), np.argsort(path)
    x, y = rng.uniform(0, 1000, (2, size))
    cost = np.hypot(x[:, None] - x, y[:, None] - y).astype(np.int64)
    cost += rng.integers(0, 200, (size, size))
    before = (position[:, None] < position) & (rng.random((size, size)) < 2 * precedences / size)
    before[0, 1:] = before[:-1, -1] = True
    cost[closure(before).T] = PRECEDES
    np.fill_diagonal(cost, 0)
    return cost
