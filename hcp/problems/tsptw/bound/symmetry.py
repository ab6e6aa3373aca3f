"""Twins: stops that differ in nothing but their windows, such as deliveries to one address.

Some best tour takes twins in the order of their windows wherever it could exchange them. Side
constraints tell twins apart, so none of this holds beside them.

Merging states is sound with this. The order is a set of precedences and arcs, so a path that keeps
to it can take over the ending of another with the same stops. A path begun before the order was
published need not keep to it, and the search drops those (Tree::apply_new_tables).
"""

from collections.abc import Generator

import numpy as np

from hcp.problems.tsptw.bound.arcs import NEVER, Arcs
from hcp.problems.tsptw.model import Data


def order_twins(data: Data, arcs: Arcs) -> Generator[int, None, tuple[np.ndarray, Arcs]]:
    """`data.reach` and the arcs, without the ways from a twin to one that belongs before it."""
    if data.breaks.size:  # two stops' windows then have no order
        return data.reach, arcs
    family = yield from _families(data, arcs)
    if (family == np.arange(len(family))).all():
        return data.reach, arcs
    rank = np.argsort(np.lexsort((data.close, data.open)))
    backward = (family[:, None] == family) & (rank[:, None] > rank)
    exchangeable = backward & (data.close[:, None] >= data.close)
    needless = exchangeable | (backward & (data.travel == 0))
    reach = np.where(exchangeable, NEVER, data.reach)
    yield 10 * reach.size
    return reach, arcs.select(~needless[arcs.tail, arcs.head])


def _families(data: Data, arcs: Arcs) -> Generator[int, None, np.ndarray]:
    """For each stop, the first of its twins, or itself. Hashes only suggest whom to compare."""
    size = len(data.open)
    sides = (data.cost, data.cost.T, data.travel, data.travel.T)
    salt = np.random.default_rng(0).integers(2**63, size=size)
    between_customers = (arcs.tail > 0) & (arcs.head > 0)
    one, other = arcs.tail[between_customers], arcs.head[between_customers]
    for side in sides:
        sums = np.einsum("ij,j->i", side, salt)
        hashes = [sums[a] - side[a, b] * salt[b] for a, b in ((one, other), (other, one))]
        alike = hashes[0] == hashes[1]
        yield side.size + 20 * len(one)
        one, other = one[alike], other[alike]
    family, first_alike = np.arange(size), np.arange(size)
    np.minimum.at(first_alike, np.maximum(one, other), np.minimum(one, other))
    for stop in np.flatnonzero(first_alike < family):
        first, exchanged = first_alike[stop], np.arange(size)
        exchanged[[first, stop]] = stop, first
        if all((side[stop, exchanged] == side[first]).all() for side in sides):
            family[stop] = family[first]
        yield 30_000 + 30 * size
    return family
