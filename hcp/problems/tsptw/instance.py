"""A TSPTW instance, in exact integers."""

from dataclasses import dataclass

import numpy as np

NO_DEADLINE = 2**61
# Readers keep every tour's cost and clock below this, so that sums never overflow.
LARGEST_TOTAL = 2**59


@dataclass(frozen=True, eq=False)
class Instance:
    """Stops by their row in the file. Costs and times are int64, in units of 10**-places."""

    cost: np.ndarray  # n x n, not negative, zero on the diagonal
    travel: np.ndarray  # n x n: the service time at the origin plus the journey
    open: np.ndarray
    close: np.ndarray  # the latest start of service, or NO_DEADLINE
    places: int = 0
    depot: int = 0
    service: np.ndarray | None = None  # for display; already part of `travel`
    names: tuple[str, ...] | None = None
    coordinates: np.ndarray | None = None  # n x 2, float, as in the file
    clock_times: bool = False  # times are minutes, shown as hh:mm
    notes: tuple[str, ...] = ()
