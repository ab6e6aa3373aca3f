"""Random instances like the published ones: a commodity for each direct precedence of a `sop`."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.mpdtsp.instance import Instance
from hcp.problems.precedences import direct
from hcp.problems.sop.generator import hidden_path, random_costs
from hcp.problems.sop.instance import stated_precedences

HEAVIEST = 10_000


def generate(size: int, seed: int, *, precedences: float = 1.0, heaviest: int = 5) -> Instance:
    """The capacity is the peak load of a random path, so there is always a solution."""
    if not 1 <= heaviest <= HEAVIEST:
        raise InputError(f"heaviest must be 1 to {HEAVIEST:,}, not {heaviest}")
    rng = np.random.default_rng(seed)
    path = hidden_path(rng, size)
    cost = random_costs(rng, path, precedences)
    pickups, deliveries = np.argwhere(direct(stated_precedences(cost))[1:-1, 1:-1]).T + 1
    weights, commodities = rng.integers(1, heaviest + 1, len(pickups)), np.arange(len(pickups))
    demand = np.zeros((size, len(pickups)), np.int64)
    demand[pickups, commodities], demand[deliveries, commodities] = weights, -weights
    return Instance(cost, int(demand.sum(axis=1)[path].cumsum().max()), demand)
