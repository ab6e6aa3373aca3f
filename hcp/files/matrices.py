"""Large tables of travel times, read quickly and exactly to nine decimal places."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hcp.errors import InputError
from hcp.files.numbers import Cell, DecimalMark, is_infinite, is_number, parse_amount

MOST_PLACES = 9
LARGEST_ENTRY = 10**17
_BILLION = 10**MOST_PLACES
_FLOAT_DIGITS = 15  # any decimal of this many digits survives the trip through a float
_FITS_WITH_ALL_PLACES = 10 ** (_FLOAT_DIGITS - MOST_PLACES)
_POWERS = 10 ** np.arange(_FLOAT_DIGITS + 1)
_DIGITS_PAST_A_FLOAT = re.compile(r"[.,][0-9]{15}0*[1-9]")
_NO_ENTRY = ("", "-", "–", "—", "x", "nan", "n/a", "na")


@dataclass
class Decimals:
    """An array of numbers that are not negative, each `whole + billionths / 10**9`."""

    whole: np.ndarray
    billionths: np.ndarray
    rounded: bool = False  # whether some had more than nine places

    @property
    def places(self) -> int:
        common = int(np.gcd.reduce(self.billionths, axis=None, initial=_BILLION))
        return next(p for p in range(MOST_PLACES + 1) if common * 10**p % _BILLION == 0)

    def units(self, places: int) -> np.ndarray:
        """The numbers times 10**places, to the nearest integer."""
        step = 10 ** (MOST_PLACES - places)
        return self.whole * 10**places + (self.billionths + step // 2) // step

    def floats(self) -> np.ndarray:
        return self.whole + self.billionths / _BILLION

    def put(self, index: int, number: Fraction) -> None:
        billionths = number * _BILLION
        self.whole.flat[index], self.billionths.flat[index] = divmod(round(billionths), _BILLION)
        self.rounded |= billionths.denominator != 1


def from_floats(values: np.ndarray) -> Decimals:
    """Take each float for the short decimal that it prints as."""
    if np.array_equal(values, np.floor(values)):
        return Decimals(values.astype(np.int64), np.zeros(values.shape, np.int64))
    digits = np.searchsorted(_POWERS, values, side="right")
    scale = _POWERS[np.clip(_FLOAT_DIGITS - digits, 0, MOST_PLACES)]
    units = np.rint(values * scale)
    whole, rest = np.divmod(units.astype(np.int64), scale)
    return Decimals(whole, rest * (_BILLION // scale), not np.array_equal(units / scale, values))


def from_array(source: object, what: str) -> Decimals:
    """A square array from Python. Its diagonal is ignored."""
    try:
        array = np.array(source)
        if array.dtype.kind in "OU":
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a square array of numbers") from None
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.dtype.kind not in "iuf":
        raise InputError(f"{what} must be a square array of numbers, not {array.shape}")
    np.fill_diagonal(array, 0)
    values = array.astype(str).astype(np.float64) if array.dtype == np.float32 else array
    if len(wrong := np.argwhere(~((values >= 0) & (values < np.float64(LARGEST_ENTRY))))):
        row, column = wrong[0]
        raise InputError(
            f"{what}[{row}, {column}] must be at least 0 and below {LARGEST_ENTRY:.0e}, "
            f"not {array[row, column]}"
        )
    if array.dtype.kind in "iu":
        return Decimals(array.astype(np.int64), np.zeros(array.shape, np.int64))
    return from_floats(values.astype(np.float64))


def parse_row(
    fields: Sequence[str], places: Sequence[str], mark: DecimalMark | None, diagonal: int | None
) -> Decimals:
    """One row of travel times; `places` says where each field stands."""
    if diagonal is not None and _may_stand_on_diagonal(fields[diagonal]):
        fields = [*fields[:diagonal], "0", *fields[diagonal + 1 :]]
    text = "\n".join(fields)
    values = _quick_floats(fields, text, mark)
    doubtful = ~((values >= 0) & (values < LARGEST_ENTRY))
    if (large := values >= _FITS_WITH_ALL_PLACES).any():
        doubtful |= large & (np.fromiter(map(len, fields), int) > _FLOAT_DIGITS)
    row = from_floats(np.where(doubtful, 0.0, values))
    row.rounded = row.rounded or _DIGITS_PAST_A_FLOAT.search(text) is not None
    for at in np.flatnonzero(doubtful).tolist():
        row.put(at, _parse_entry(Cell(fields[at], places[at]), mark))
    return row


def stack(rows: Sequence[Decimals]) -> Decimals:
    return Decimals(
        np.stack([row.whole for row in rows]),
        np.stack([row.billionths for row in rows]),
        any(row.rounded for row in rows),
    )


def _may_stand_on_diagonal(text: str) -> bool:
    return text.lower() in _NO_ENTRY or is_infinite(text) or is_number(text)


def _quick_floats(fields: Sequence[str], joined: str, mark: DecimalMark | None) -> np.ndarray:
    """The fields as floats, or NaN for all where they need a closer look."""
    foreign = {"point": ",_", "comma": "._", None: ".,_"}[mark]
    if not any(character in joined for character in foreign):
        plain = [field.replace(",", ".") for field in fields] if "," in joined else fields
        try:
            return np.array(plain, dtype=np.float64)
        except ValueError:
            pass
    return np.full(len(fields), np.nan)


def _parse_entry(cell: Cell, mark: DecimalMark | None) -> Fraction:
    number = parse_amount(cell, "a travel time", mark)
    if number >= LARGEST_ENTRY:
        raise cell.error(f"the travel time {cell.text} is past the limit of {LARGEST_ENTRY:.0e}")
    return number
