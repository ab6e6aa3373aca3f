"""Random graphs, weighted like those of Kuroiwa and Beck."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.graphclear.instance import MOST_NODES, Instance


def generate(size: int, seed: int, *, density: float = 0.25) -> Instance:
    """`density` is the chance of each edge. Nodes take 2 to 10 robots, and edges 1 to 4."""
    if not 1 <= size <= MOST_NODES:
        raise InputError(f"the size must be 1 to {MOST_NODES:,} nodes, not {size:,}")
    if not 0 <= density <= 1:
        raise InputError(f"the setting density must be 0 to 1, not {density}")
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(1, 5, (size, size)) * (rng.random((size, size)) < density), 1)
    return Instance(rng.integers(2, 11, size), upper + upper.T)
