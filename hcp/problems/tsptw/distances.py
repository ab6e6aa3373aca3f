"""Distances between coordinates, under the conventions of published instance sets."""

from typing import Literal

import numpy as np

from hcp.files.matrices import Decimals, from_floats
from hcp.files.numbers import Cell, DecimalMark, parse_number

Convention = Literal["exact", "rounded", "truncated", "ceiling", "dumas"]

LARGEST_COORDINATE = 10**12
_EARTH_RADIUS_KM = 6371.0088
_MEANINGS = {
    "exact": "exact",
    "rounded": "rounded to the nearest integer",
    "truncated": "truncated to integers",
    "ceiling": "rounded up to integers",
    "dumas": "truncated to integers, then shortened by one pass of detours, as Dumas's optima need",
}


def parse_coordinate(cell: Cell, mark: DecimalMark | None) -> float:
    number = parse_number(cell, "a coordinate", mark)
    if abs(number) > LARGEST_COORDINATE:
        raise cell.error(
            f"the coordinate {cell.text} is past the limit of {LARGEST_COORDINATE:.0e}"
        )
    return float(number)


def straight_lines(points: np.ndarray) -> np.ndarray:
    x, y = points.T
    return np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)


def great_circles(points: np.ndarray) -> np.ndarray:
    """Kilometres between (longitude, latitude) pairs in degrees."""
    longitude, latitude = np.radians(points).T
    north = np.sin((latitude[:, None] - latitude) / 2) ** 2
    east = np.sin((longitude[:, None] - longitude) / 2) ** 2
    haversine = north + np.outer(np.cos(latitude), np.cos(latitude)) * east
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def to_costs(distances: np.ndarray, convention: Convention) -> Decimals:
    return from_floats(_apply(distances, convention))


def convention_note(convention: Convention) -> str:
    return f"distances are {_MEANINGS[convention]}; --set distances changes that"


def _apply(distances: np.ndarray, convention: Convention) -> np.ndarray:
    if convention == "exact":
        return distances
    # Decimal coordinates can leave a whole distance a hair below its integer.
    distances = np.round(distances, 9)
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
