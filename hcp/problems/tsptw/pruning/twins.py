"""Twins: stops that differ in nothing but their windows, such as deliveries to one address.

Some best tour takes twins in the order of their windows wherever it could exchange them. Side
constraints tell twins apart, so none of this holds beside them.
"""

import numpy as np

from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.pruning.arcs import NEVER, Arcs


def order_twins(data: Data, arcs: Arcs) -> tuple[np.ndarray, Arcs]:
    """`data.reach` and the arcs, without the ways from a twin to one that belongs before it."""
    family = twin_families(data)
    customers = np.flatnonzero(np.bincount(family)[family] > 1)
    if len(customers) == 0:
        return data.reach, arcs
    rank = np.argsort(np.lexsort((data.close, data.open)))
    backward = (family[:, None] == family) & (rank[:, None] > rank)
    exchangeable = backward & (data.close[:, None] >= data.close)
    needless = exchangeable | (backward & (data.travel == 0))
    reach = np.where(exchangeable, NEVER, data.reach)
    return reach, arcs.select(~needless[arcs.tail, arcs.head])


def twin_families(data: Data) -> np.ndarray:
    """For each stop, the first of its twins, or itself."""
    size = len(data.open)
    sides = (data.cost, data.cost.T, data.travel, data.travel.T)
    salt = np.random.default_rng(0).integers(2**63, size=size)
    alike = np.ones((size, size), np.bool_)
    alike[0] = alike[:, 0] = False
    for matrix in (data.cost + 3 * data.travel, (data.cost + 3 * data.travel).T):
        hashes = (matrix @ salt)[:, None] - matrix * salt  # of row a, but for column b
        alike &= hashes == hashes.T
    family = np.arange(size)
    for stop in np.flatnonzero(alike.sum(axis=1) > 1):
        first = alike[stop].argmax()
        exchanged = np.arange(size)
        exchanged[[first, stop]] = stop, first
        if family[first] == first and all(
            (side[stop, exchanged] == side[first]).all() for side in sides
        ):
            family[stop] = first
    return family
