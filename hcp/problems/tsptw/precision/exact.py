"""An instance in the user's own numbers, for where decimal places in 64 bits cannot hold them."""

import math
import zlib
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hcp.files.matrices import Decimals

FLOAT_ERROR = 2.0**-44  # far more than the relative error of `Legs.floats`
DIGITS = 30  # of a square root, unless a comparison needs more
_MOST_FRACTIONS = 20_000  # beyond, long entries are too slow to scale one by one


class Window(NamedTuple):
    open: Fraction
    close: Fraction | None


class Break(NamedTuple):
    """The time between two windows of a stop. Service may start at either end, but not within."""

    close: Fraction
    reopen: Fraction


class Legs(NamedTuple):
    """Each leg is its entry times the factor."""

    entries: Decimals
    factor: Fraction

    def floats(self) -> np.ndarray:
        return self.entries.floats() * float(self.factor)

    def between(self, origin: int, stop: int, digits: int = DIGITS) -> tuple[Fraction, Fraction]:
        """The leg from below and from above. The two are equal if it is a fraction."""
        low, high = self.entries.between((origin, stop), digits)
        return (low, high) if self.factor == 1 else (low * self.factor, high * self.factor)

    @property
    def short_denominator(self) -> int:
        """One that is common to the legs whose entries are short decimals."""
        return (self.factor / 10 ** self.entries.short_places()).denominator

    def denominator(self, longest: float, most: int) -> int | None:
        """One that is common to all legs up to `longest`; None if there is none up to `most`."""
        common = self.short_denominator
        long = ~self.entries.short() & (self.floats() <= longest)
        if np.count_nonzero(long) > _MOST_FRACTIONS:
            return None
        for origin, stop in np.argwhere(long).tolist():
            low, high = self.between(origin, stop)
            common = math.lcm(common, low.denominator)
            if low != high or common > most:
                return None
        return common if common <= most else None

    def units(self, scale: Fraction, cap: int, *, exactly: bool, up: bool = False) -> np.ndarray:
        """The legs times `scale`, rounded down or up, and cut off at `cap`."""
        entries, factor = self.entries, self.factor * scale
        near = entries.floats() * float(factor)
        within, short, places = near <= 2.0 * cap, entries.short(), entries.short_places()
        near *= 1 + FLOAT_ERROR if up else 1 - FLOAT_ERROR  # in place, as the matrix may be large
        units = np.minimum(np.ceil(near) if up else near, 2.0**62, out=near).astype(np.int64)
        step = factor / 10**places
        if step.denominator == 1 and step < 2**62:
            units[within & short] = entries[within & short].units(places) * int(step)
        if exactly:
            for origin, stop in np.argwhere(within & ~short).tolist():
                leg = self.between(origin, stop)[up] * scale
                units[origin, stop] = math.ceil(leg) if up else math.floor(leg)
        return np.minimum(units, cap, out=units)


@dataclass(frozen=True, eq=False)
class Exact:
    cost: Legs
    journey: Legs
    service: list[Fraction]
    windows: list[Window]
    fingerprint: int = 0  # of the integers that stand for these numbers
    breaks: dict[int, list[Break]] = field(default_factory=dict)

    @property
    def break_times(self) -> list[Fraction]:
        return [time for breaks in self.breaks.values() for pause in breaks for time in pause]

    @property
    def last_opening(self) -> Fraction:
        return max([window.open for window in self.windows] + self.break_times)


def fingerprint(*arrays: np.ndarray | int) -> int:
    checksum = 0
    for array in arrays:
        entries = np.ascontiguousarray(array)
        if entries.ndim == 2 and entries.dtype == np.int64:  # far quicker than all its bytes
            salt = np.random.default_rng(0).integers(2**63, size=entries.shape[1]) | 1
            entries = np.einsum("ij,j->i", entries, salt)
        checksum = zlib.crc32(entries.data, checksum)
    return checksum
