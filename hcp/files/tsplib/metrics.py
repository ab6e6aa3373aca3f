"""The distance that each EDGE_WEIGHT_TYPE gives between coordinates: always a whole number."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

Points = Sequence[Sequence[Fraction]]

_PI = 3.141592  # TSPLIB's own, which its published optima need
_EARTH_RADIUS_KM = 6378.388
_SAFE_SPAN = 2**29  # three squares of this size, times four, fit in 64 bits
_MOTOR_SPEEDS = (1.25, 1.5, 1.15)


def _on_a_grid(points: Points) -> tuple[Iterator[np.ndarray], int]:
    """Each axis's gaps as whole steps, and the steps in a unit, so that halves round exactly."""
    steps = math.lcm(*(number.denominator for point in points for number in point))
    grid = np.array([[int(number * steps) for number in point] for point in points], object)
    grid -= grid.min(axis=0)
    if max(grid.max(), steps) < _SAFE_SPAN:
        grid = grid.astype(np.int64)
    return (np.abs(axis[:, None] - axis) for axis in grid.T), steps


def _squares(points: Points) -> tuple[np.ndarray, int]:
    """The squared distances, and what they must be divided by."""
    gaps, steps = _on_a_grid(points)
    return np.sum([gap * gap for gap in gaps], axis=0), steps**2


def _floor_roots(squares: np.ndarray) -> np.ndarray:
    if squares.max() < 2**52:
        return np.sqrt(squares.astype(np.float64)).astype(np.int64)
    return np.frompyfunc(math.isqrt, 1, 1)(squares.astype(object)).astype(np.int64)


def _rounded(points: Points) -> np.ndarray:
    squares, divisor = _squares(points)
    return (_floor_roots(4 * squares // divisor) + 1) // 2


def _truncated(points: Points) -> np.ndarray:
    squares, divisor = _squares(points)
    return _floor_roots(squares // divisor)


def _ceiling(points: Points, shrink: int = 1) -> np.ndarray:
    squares, divisor = _squares(points)
    squares = -(-squares // (divisor * shrink))
    return _floor_roots(np.maximum(squares - 1, 0)) + (squares > 0)


def _along_axes(points: Points, combine: np.ufunc) -> np.ndarray:
    gaps, steps = _on_a_grid(points)
    return ((2 * combine.reduce(list(gaps)) + steps) // (2 * steps)).astype(np.int64)


def geo_degrees(points: Points) -> np.ndarray:
    """GEO writes 38° 24′ as 38.24."""
    written = np.array(points, np.float64)
    degrees = np.trunc(written)
    return degrees + 5 * (written - degrees) / 3


def _geo_kilometres(points: Points) -> np.ndarray:
    latitude, longitude = (_PI * geo_degrees(points) / 180).T
    east = np.cos(longitude[:, None] - longitude)
    apart, together = np.cos(latitude[:, None] - latitude), np.cos(latitude[:, None] + latitude)
    cosine = np.clip(((1 + east) * apart - (1 - east) * together) / 2, -1, 1)
    return (_EARTH_RADIUS_KM * np.arccos(cosine) + 1).astype(np.int64)


def _geo_metres(points: Points) -> np.ndarray:
    """Between decimal degrees."""
    latitude, longitude = np.radians(np.array(points, np.float64)).T
    east, sine, cosine = longitude[:, None] - longitude, np.sin(latitude), np.cos(latitude)
    north = np.outer(cosine, sine) - np.outer(sine, cosine) * np.cos(east)
    along = np.outer(sine, sine) + np.outer(cosine, cosine) * np.cos(east)
    angle = np.arctan2(np.hypot(cosine * np.sin(east), north), along)
    return (1000 * _EARTH_RADIUS_KM * angle + 1).astype(np.int64)


def _slowest_motor(points: Points, speeds: Sequence[float]) -> np.ndarray:
    """Three motors turn a crystal at once, and the first may go either way round."""
    turns = [np.abs(axis[:, None] - axis) for axis in np.array(points, np.float64).T]
    turns[0] = np.minimum(turns[0], np.abs(turns[0] - 360))
    times = [turn / speed for turn, speed in zip(turns, speeds, strict=True)]
    return (100 * np.max(times, axis=0) + 0.5).astype(np.int64)


METRICS: dict[str, Callable[[Points], np.ndarray]] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), _rounded),
    **dict.fromkeys(("CEIL_2D", "CEIL_3D"), _ceiling),
    **dict.fromkeys(("FLOOR_2D", "FLOOR_3D"), _truncated),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda points: _along_axes(points, np.add)),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda points: _along_axes(points, np.maximum)),
    "ATT": lambda points: _ceiling(points, shrink=10),
    "GEO": _geo_kilometres,
    "GEOM": _geo_metres,
    "XRAY1": lambda points: _slowest_motor(points, (1, 1, 1)),
    "XRAY2": lambda points: _slowest_motor(points, _MOTOR_SPEEDS),
}


def axes_of(metric: str) -> int:
    return 3 if metric.endswith("_3D") or metric.startswith("XRAY") else 2
