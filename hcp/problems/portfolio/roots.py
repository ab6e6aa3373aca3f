"""Floored roots that are exact, where floating point may put the cube root of 125 below 5."""

import numpy as np

# Past this, a floor may be one off; `precision.float_error` allows for that.
LARGEST_EXACT_RADICAND = 1e30


def floored_root(estimate: float, units: int, places: int, degree: int) -> float:
    """The floor of the `degree`-th root of units * 10**-places, which is about `estimate`."""
    nearest = np.rint(estimate)
    in_doubt = nearest != 0 and abs(estimate - nearest) < 1e-13 * abs(estimate)
    if not in_doubt or abs(estimate) ** degree > LARGEST_EXACT_RADICAND:
        return np.floor(estimate)
    # Here the two sides differ by so small a share that their difference modulo 2**64 is the
    # true one, even where they overflow.
    power, radicand = np.int64(1), np.int64(units)
    for _ in range(degree):
        power *= np.int64(nearest)
    for _ in range(places):
        power *= 10
    for _ in range(-places):
        radicand *= 10
    return nearest if radicand - power >= 0 else nearest - 1
