"""The usual TSPTW preprocessing, which today's solvers are given as hcp has its own."""

from typing import NamedTuple

import numpy as np

from hcp.baselines.tsptw.network import Network

ROUNDS = 3


class Reduction(NamedTuple):
    """What every tour that is on time obeys. The triangle inequality is not assumed."""

    open: np.ndarray
    close: np.ndarray
    shortest: np.ndarray  # the least time from one stop to another
    before: np.ndarray  # before[i, j]: customer i comes earlier than customer j
    usable: np.ndarray  # usable[i, j]: stop j may directly follow stop i


def reduce(network: Network) -> Reduction | None:
    """Tighten the windows and drop arcs. None if that leaves no tour."""
    travel, opens, closes = network.travel, network.open.copy(), network.close.copy()
    shortest = travel.copy()
    for via in range(1, network.size):
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)

    usable = ~np.eye(network.size, dtype=bool)
    for _ in range(ROUNDS):
        usable &= opens[:, None] + travel <= closes
        arrival = np.where(usable, opens[:, None] + travel, closes.max() + 1).min(axis=0)
        departure = np.where(usable, closes - travel, -1).max(axis=1)
        opens[1:] = np.maximum(opens, arrival)[1:]
        closes[1:] = np.minimum(closes, departure)[1:]

    before = (opens[:, None] + shortest > closes).T
    before[0] = before[:, 0] = False
    usable &= ~before.T
    usable[0] &= ~before.any(axis=0)
    usable[:, 0] &= ~before.any(axis=1)
    _drop_crowded_arcs(usable, travel, shortest, opens, closes)
    if (opens > closes).any() or not (usable.any(axis=0) & usable.any(axis=1)).all():
        return None
    return Reduction(opens, closes, shortest, before, usable)


def _drop_crowded_arcs(
    usable: np.ndarray,
    travel: np.ndarray,
    shortest: np.ndarray,
    opens: np.ndarray,
    closes: np.ndarray,
) -> None:
    """Drop each arc between customers that leaves room for a third neither before nor after it."""
    for origin in range(1, len(opens)):
        targets = np.flatnonzero(usable[origin, 1:]) + 1
        legs = travel[origin, targets]
        latest = np.minimum(closes[origin], closes[targets] - legs)
        earliest = np.maximum(opens[targets], opens[origin] + legs)
        fits = opens + shortest[:, origin] <= latest[:, None]
        fits |= earliest[:, None] + shortest[targets] <= closes
        fits[:, [0, origin]] = fits[np.arange(len(targets)), targets] = True
        usable[origin, targets] = fits.all(axis=1)
