"""What `prepare` needs of a large instance, in one compiled pass over its millions of legs."""

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.bound.arcs import NEVER, Windows


@jit(allocates=False)
def list_arcs(
    usable: np.ndarray,
    legs: tuple[np.ndarray, np.ndarray],  # costs and travel times
    given: Windows,
    arcs: tuple[np.ndarray, np.ndarray],
    narrowed: Windows,
    shares: np.ndarray,
) -> None:
    """Fill in the arcs' heads and latest starts, their `windows_of` and their `cheapest_ends`."""
    (cost, travel), (heads, latest), arc = legs, arcs, 0
    for tail in range(len(usable)):
        first, leaving, closing = arc, NEVER, -1
        for head in range(len(usable)):
            if usable[tail, head]:
                heads[arc] = head
                latest[arc] = min(given.close[head] - travel[tail, head], given.close[tail])
                earliest = max(given.open[tail] + travel[tail, head], given.open[head])
                narrowed.open[head] = min(narrowed.open[head], earliest)
                leaving, closing = min(leaving, cost[tail, head]), max(closing, latest[arc])
                arc += 1
        shares[0, tail], narrowed.close[tail] = leaving, closing
        for head in heads[first:arc]:
            shares[1, head] = min(shares[1, head], cost[tail, head] - leaving)
