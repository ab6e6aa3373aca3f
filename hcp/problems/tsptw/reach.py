"""Lower bounds on the time between two stops, since real matrices break the triangle inequality."""

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.legs import row_blocks

# Floyd's algorithm takes about a tenth of a second for this many cells.
MOST_CELLS = 300_000_000
SMALL = 64  # up to here NumPy is quick enough, and saves loading compiled code


def least_times(travel: np.ndarray, opens: np.ndarray, closes: np.ndarray) -> np.ndarray:
    """[a, b]: serving b starts at least this long after serving a, on any tour with a first."""
    reach = np.array(travel, np.int64, order="C")
    np.fill_diagonal(reach, 0)
    if len(reach) <= SMALL:
        for via in range(1, len(reach)):
            np.minimum(reach, reach[:, via, None] + reach[via], out=reach)
        return reach
    longest = int(reach.max())
    # A detour is of no use through a stop that closes too early, or opens later than any leg ends.
    useful = (opens[None, :] <= closes[:, None]) & (opens[:, None] - longest < closes[None, :])
    useful[0] = False
    if np.count_nonzero(useful) * len(reach) > MOST_CELLS:
        _allow_one_detour(reach)
    else:
        _shorten(reach, useful)
    return reach


@jit
def _shorten(reach: np.ndarray, useful: np.ndarray) -> None:
    for via in range(len(reach)):
        onward = reach[via].copy()
        for origin in range(len(reach)):
            if useful[via, origin]:
                times, first_part = reach[origin], reach[origin, via]
                for target in range(len(times)):
                    times[target] = min(times[target], first_part + onward[target])


def _allow_one_detour(reach: np.ndarray) -> None:
    """Every route but the direct one leaves by some leg and arrives by another."""
    np.fill_diagonal(reach, reach.max())
    leaving, entering = reach.min(axis=1), reach.min(axis=0)
    np.fill_diagonal(reach, 0)
    for rows in row_blocks(len(reach)):
        np.minimum(reach[rows], leaving[rows, None] + entering, out=reach[rows])
