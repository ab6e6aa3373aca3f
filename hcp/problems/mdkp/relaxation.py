"""The linear relaxation, in which part of an item may be taken.

A general solver takes longer to import and set up than most of these instances take to solve.
The result only orders the items and suggests prices, so rounding cannot spoil a proof.
"""

from typing import NamedTuple

import numpy as np

_TOLERANCE = 1e-9
_MOST_PIVOTS_A_DIMENSION = 20


class Relaxed(NamedTuple):
    price: np.ndarray  # of a unit of room in each dimension; never negative
    edges: np.ndarray  # the inverse basis. A pivot moves the prices along one of its rows


def relax(profit: np.ndarray, weight: np.ndarray, capacity: np.ndarray) -> Relaxed:
    """The dual simplex method with long steps. The columns are the items, then the slacks."""
    items, dimensions = weight.shape
    scale = 1.0 / np.maximum(capacity, 1)
    tableau = np.hstack([(weight * scale).T, np.eye(dimensions)])
    reduced = np.concatenate([profit, np.zeros(dimensions)])
    upper = np.concatenate([np.ones(items), np.full(dimensions, np.inf)])
    basis, taken = np.arange(items, items + dimensions), reduced > 0
    for _ in range(_MOST_PIVOTS_A_DIMENSION * dimensions):
        value = tableau[:, items:] @ (capacity * scale) - tableau @ taken
        excess = np.maximum(-value, value - upper[basis])
        row = excess.argmax()
        if excess[row] < _TOLERANCE:
            break
        relief = np.where(taken == (value[row] < 0), tableau[row], -tableau[row])
        relief[basis] = 0
        helpful = np.flatnonzero(relief > _TOLERANCE)
        if not len(helpful):
            break
        helpful = helpful[np.argsort(abs(reduced[helpful]) / relief[helpful], kind="stable")]
        flips = np.cumsum(relief[helpful] * upper[helpful])[:-1].searchsorted(excess[row])
        entering = helpful[flips]
        taken[helpful[:flips]] ^= True
        taken[basis[row]], taken[entering], basis[row] = value[row] > 0, False, entering
        pivot_row = tableau[row] / tableau[row, entering]
        reduced -= reduced[entering] * pivot_row
        tableau -= tableau[:, entering, None] * pivot_row
        tableau[row] = pivot_row
    return Relaxed(np.maximum(-reduced[items:], 0) * scale, tableau[:, items:] * scale)
