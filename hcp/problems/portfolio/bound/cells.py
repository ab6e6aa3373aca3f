"""Boxes in the space of the three roots, each with a plane above the objective inside it."""

from typing import NamedTuple

import numpy as np

DEGREES = np.array([2, 3, 4])


class Cells(NamedTuple):
    """A row a cell and a column a root. No cell has roots of both signs."""

    low: np.ndarray
    high: np.ndarray
    tilt: np.ndarray  # the logarithm of the plane's slope over that of the chord

    def select(self, chosen: np.ndarray) -> "Cells":
        return Cells(*(column[chosen] for column in self))

    @property
    def side(self) -> np.ndarray:
        return np.where(self.high > 0, 1.0, -1.0)

    def chord(self) -> np.ndarray:
        """The slope of each root against its sum, from end to end."""
        run = self.high**DEGREES - self.low**DEGREES
        return (self.high - self.low) / np.where(run > 0, run, np.inf)


def roots_of(sums: np.ndarray) -> np.ndarray:
    return np.sign(sums) * np.abs(sums) ** (1 / DEGREES)


def covering(moments: np.ndarray) -> Cells:
    """Cells that hold every portfolio, given each asset's three moments as a row."""
    low = roots_of(np.minimum(moments, 0).sum(axis=0)) * (1 + 1e-9)
    high = roots_of(np.maximum(moments, 0).sum(axis=0)) * (1 + 1e-9)
    if not low[1] < 0 < high[1]:
        return Cells(low[None], high[None], np.zeros((1, 3)))
    only_skewness = np.array([[1, 1, 1], [1, 0, 1]])
    return Cells(low * only_skewness, high * only_skewness[::-1], np.zeros((2, 3)))


def planes(cells: Cells, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Slopes and an intercept with factors · roots <= slopes · sums + intercept in each cell.

    This holds whatever the tilt: the intercept is the largest excess, at an end or a tangent.
    """
    steepness = cells.chord() * np.exp(cells.tilt)
    touching = (DEGREES * np.maximum(steepness, 1e-300)) ** (-1 / (DEGREES - 1))
    roots = np.stack([cells.low, cells.high, np.clip(cells.side * touching, cells.low, cells.high)])
    excess = factors * (roots - steepness * roots**DEGREES)
    return factors * steepness, excess.max(axis=0).sum(axis=1)


def tilted(cells: Cells, factors: np.ndarray, roots: np.ndarray, step: float) -> Cells:
    """Turn each plane toward the objective at `roots`, where it has its own maximum."""
    chord, outward = cells.chord(), cells.side * roots
    nearest = np.abs(np.clip(roots, cells.low, cells.high))
    tangent = np.log(DEGREES * nearest ** (DEGREES - 1) * chord + 1e-300)
    # Past the cell, a steeper or a flatter plane puts a price on leaving it.
    is_inside = nearest == outward
    concave = np.where(is_inside, -tangent, np.where(outward > nearest, -np.inf, np.inf))
    convex = np.where(outward < 0, -np.inf, 0.0)
    wanted = np.where(factors * cells.side > 0, concave, convex)
    return cells._replace(tilt=cells.tilt + np.clip(0.7 * (wanted - cells.tilt), -step, step))


def chord_errors(cells: Cells, factors: np.ndarray) -> np.ndarray:
    """About how far each chord lies above a convex term. Halving a cell quarters that."""
    farthest = np.maximum(np.maximum(-cells.low, cells.high), 1e-300)
    error = (cells.high - cells.low) ** 2 * (DEGREES - 1) / (8 * farthest)
    return np.maximum(-factors * cells.side, 0) * error


def halved(cells: Cells, chosen: np.ndarray, axes: np.ndarray) -> Cells:
    """The cells, with each chosen one cut in two along its axis."""
    middle = (cells.low[chosen, axes] + cells.high[chosen, axes]) / 2
    count = len(cells.low)
    cut = cells.select(np.append(np.arange(count), chosen))
    cut.high[chosen, axes] = cut.low[count + np.arange(len(chosen)), axes] = middle
    return cut
