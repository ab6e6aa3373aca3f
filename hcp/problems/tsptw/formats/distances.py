"""Distances between coordinates, under the conventions of published instance sets."""

import math
from fractions import Fraction
from typing import Literal

import numpy as np

from hcp.files import numbers
from hcp.files.matrices import MOST_PLACES, Decimals, Index, from_floats
from hcp.files.numbers import Cell, DecimalMark, places_of
from hcp.problems.tsptw.precision.exact import FLOAT_ERROR

Convention = Literal["exact", "rounded", "truncated", "ceiling", "dumas"]

_EARTH_RADIUS_KM = 6371.0088
_SURELY_WHOLE = 2**20  # below, a root this near to an integer is that integer
_MEANINGS = {
    "exact": "exact",
    "rounded": "rounded to the nearest integer",
    "truncated": "truncated to integers",
    "ceiling": "rounded up to integers",
    "dumas": "truncated to integers, then shortened by one pass of detours, as Dumas's optima need",
}


def parse_coordinate(cell: Cell, mark: DecimalMark | None) -> float:
    return float(numbers.parse_coordinate(cell, mark))


def straight_lines(points: np.ndarray) -> np.ndarray:
    x, y = points.T
    return np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)


def great_circles(points: np.ndarray, others: np.ndarray | None = None) -> np.ndarray:
    """Kilometres between (longitude, latitude) pairs in degrees, or from them to `others`."""
    longitude, latitude = np.radians(points).T
    to_longitude, to_latitude = np.radians(points if others is None else others).T
    north = np.sin((latitude[:, None] - to_latitude) / 2) ** 2
    east = np.sin((longitude[:, None] - to_longitude) / 2) ** 2
    haversine = north + np.outer(np.cos(latitude), np.cos(to_latitude)) * east
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


class Roots(Decimals):
    """Straight distances. Each coordinate is the decimal that its float prints as."""

    def __init__(self, points: np.ndarray) -> None:
        self._points = [(Fraction(str(x)), Fraction(str(y))) for x, y in points.tolist()]
        self._known: dict[tuple[Index, int], tuple[Fraction, Fraction]] = {}
        self._floats = np.hypot(*(_differences(axis) for axis in zip(*self._points, strict=True)))
        places = places_of((number for point in self._points for number in point), MOST_PLACES)
        self._short = self._floats == 0
        if places <= MOST_PLACES:
            units = self._floats * 10**places
            whole = np.rint(units)
            self._short = (np.abs(units - whole) <= FLOAT_ERROR * whole) & (whole < _SURELY_WHOLE)
            self._floats[self._short] = whole[self._short] / 10**places
        near = from_floats(self._floats)
        super().__init__(near.whole, near.billionths)

    def short(self) -> np.ndarray:
        return self._short

    def floats(self) -> np.ndarray:
        return self._floats

    def between(self, index: Index, digits: int) -> tuple[Fraction, Fraction]:
        if (index, digits) not in self._known:
            (x, y), (other_x, other_y) = (self._points[stop] for stop in np.ravel(index))
            square = (x - other_x) ** 2 + (y - other_y) ** 2
            scale = square.denominator * 10**digits
            scaled = int(square * scale**2)
            root = math.isqrt(scaled)
            ends = Fraction(root, scale), Fraction(root + (root**2 < scaled), scale)
            self._known[index, digits] = ends
        return self._known[index, digits]

    def made_whole(self, convention: Convention) -> np.ndarray:
        shifted = self._floats + (0.5 if convention == "rounded" else 0)
        whole = np.ceil(shifted) if convention == "ceiling" else np.floor(shifted)
        doubtful = ~self._short & (np.abs(shifted - np.rint(shifted)) <= FLOAT_ERROR * shifted)
        for origin, stop in np.argwhere(np.triu(doubtful)).tolist():
            low, high = self.between((origin, stop), 1)  # no half lies strictly between them
            low += Fraction(convention == "rounded", 2)
            exact = math.ceil(high) if convention == "ceiling" else math.floor(low)
            whole[origin, stop] = whole[stop, origin] = exact
        return whole


def _differences(axis: tuple[Fraction, ...]) -> np.ndarray:
    """With what the floats leave out, which counts between near points far from the origin."""
    floats = np.array(axis, np.float64)
    rests = np.array([float(number - Fraction(float(number))) for number in axis])
    return (floats[:, None] - floats) + (rests[:, None] - rests)


def measure(points: np.ndarray, convention: Convention, on_globe: bool = False) -> Decimals:
    if on_globe:
        return to_costs(great_circles(points), convention)
    roots = Roots(points)
    return roots if convention == "exact" else to_costs(roots.made_whole(convention), convention)


def to_costs(distances: np.ndarray, convention: Convention) -> Decimals:
    return from_floats(_apply(distances, convention))


def convention_note(convention: Convention) -> str:
    return f"distances are {_MEANINGS[convention]}; --set distances changes that"


def _apply(distances: np.ndarray, convention: Convention) -> np.ndarray:
    if convention == "exact":
        return distances
    if convention == "ceiling":
        return np.ceil(distances)
    whole = np.floor(distances + 0.5 if convention == "rounded" else distances)
    return _one_pass_of_detours(whole) if convention == "dumas" else whole


def _one_pass_of_detours(distances: np.ndarray) -> np.ndarray:
    """In place and in row order, so the result is not the shortest paths."""
    into = distances.T.copy()
    for origin, row in enumerate(distances):
        for target, column in enumerate(into):
            row[target] = column[origin] = (row + column).min()
    return distances
