"""An instance, with its times as whole numbers."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hcp.errors import InputError
from hcp.files.tsplib.metrics import METRICS

MOST_PROFIT = 10**6  # with times of up to 10**8, floats still tell any two ratios apart
MOST_DECIMALS = 4
LARGEST_COORDINATE = 10**8


class Instance(NamedTuple):
    """The depot is row 0. Times count in units of `10**-decimals`, and places in whole ones."""

    points: np.ndarray
    distance: np.ndarray
    service: np.ndarray
    profit: np.ndarray
    open: np.ndarray
    close: np.ndarray
    decimals: int = 0
    notes: tuple[str, ...] = ()


def truncated_distances(points: np.ndarray, decimals: int) -> np.ndarray:
    """Exactly, with each coordinate as the decimal that it prints as."""
    scale = 10**decimals
    return METRICS["FLOOR_2D"](
        [
            [Fraction(int(x) * scale) if x == int(x) else Fraction(str(x)) * scale for x in point]
            for point in points.tolist()
        ]
    )


def check_decimals(decimals: int) -> None:
    if not 0 <= decimals <= MOST_DECIMALS:
        raise InputError(f"decimals must be 0 to {MOST_DECIMALS}, not {decimals}")
