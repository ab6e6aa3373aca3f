"""Random instances that always have a tour."""

import math
import random
from itertools import pairwise
from typing import Literal

import numpy as np

from hcp.errors import InputError
from hcp.problems.tsptw.formats.distances import straight_lines
from hcp.problems.tsptw.formats.stops import check_stop_count
from hcp.problems.tsptw.instance import Instance

_LARGEST_SETTING = 10**9


def generate(
    size: int,
    seed: int,
    *,
    windows: Literal["paper", "centred"] = "paper",
    width: float = 100,
    grid: float = 100,
    gap: float = 10,
) -> Instance:
    """`size` stops, the depot among them, on a square of side `grid`.

    `paper` windows open one after the other along a random tour, up to `gap` after the arrival, so
    their order gives that tour away. `centred` ones lie around the arrival times of a 2-opt tour,
    as in Dumas's sets. Either kind is at most `width` wide, before rounding.
    """
    check_stop_count(size, "size")
    for name, value in {"width": width, "grid": grid, "gap": gap}.items():
        if not 0 <= value <= _LARGEST_SETTING:
            raise InputError(f"{name}: expected 0 to {_LARGEST_SETTING:,}, not {value}")

    rng = random.Random(seed)
    points = np.array([[rng.uniform(0, grid) for _ in range(size)] for _ in "xy"]).T
    travel = np.rint(straight_lines(points)).astype(np.int64)
    customers = list(range(1, size))
    rng.shuffle(customers)
    if windows == "paper":
        opening, closing = _windows_in_sequence([0, *customers], travel, rng, width, gap)
    else:
        opening, closing = _centred_windows(_two_opt([0, *customers], travel), travel, rng, width)
    closing[0] = (closing + travel[:, 0]).max()  # late enough never to bind
    return Instance(travel, travel, opening, closing, coordinates=points)


def _windows_in_sequence(
    tour: list[int], travel: np.ndarray, rng: random.Random, width: float, gap: float
) -> np.ndarray:
    windows = [(0, 0)] * len(tour)
    for previous, stop in pairwise(tour):
        arrival = windows[previous][0] + travel.item(previous, stop)
        opening = rng.uniform(arrival, arrival + gap)
        windows[stop] = math.floor(opening), math.ceil(rng.uniform(opening, opening + width))
    return np.array(windows, np.int64).T.copy()


def _centred_windows(
    tour: list[int], travel: np.ndarray, rng: random.Random, width: float
) -> np.ndarray:
    """Each side is drawn by itself, or the middle of a window would give its arrival away."""
    windows = [(0, 0)] * len(tour)
    arrival = 0
    for previous, stop in pairwise(tour):
        arrival += travel.item(previous, stop)
        before, after = rng.uniform(0, width / 2), rng.uniform(0, width / 2)
        windows[stop] = max(0, math.floor(arrival - before)), math.ceil(arrival + after)
    return np.array(windows, np.int64).T.copy()


def _two_opt(order: list[int], travel: np.ndarray) -> list[int]:
    """Reverse stretches of the tour until none shortens it."""
    tour = np.array([*order, order[0]])
    while True:
        between = travel[tour][:, tour]
        legs = between.diagonal(1)
        gains = np.triu(legs[:, None] + legs - between[:-1, :-1] - between[1:, 1:], 2)
        if not (moves := _separate_moves(gains)):
            return tour[:-1].tolist()
        for first, last in moves:
            tour[first + 1 : last + 1] = tour[last:first:-1]


def _separate_moves(gains: np.ndarray) -> list[tuple[int, int]]:
    """The best reversals that keep each other's gain: nested or apart, and the inner ones first."""
    best, partners = gains.max(axis=1), gains.argmax(axis=1).tolist()
    moves: list[tuple[int, int]] = []
    for first in np.argsort(-best, kind="stable")[: np.count_nonzero(best)].tolist():
        last = partners[first]
        for start, end in moves:
            if start <= first <= end <= last or first <= start <= last <= end:
                break
            if first == start or last == end:
                break
        else:
            moves.append((first, last))
    return sorted(moves, key=lambda move: move[1] - move[0])
