"""Large tables of travel times, read quickly and exactly."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from hcp.errors import InputError
from hcp.files.numbers import Cell, DecimalMark, is_infinite, is_number, parse_amount

MOST_PLACES = 9
LARGEST_ENTRY = 10**100
_LARGEST_WHOLE = 10**17
_BILLION = 10**MOST_PLACES
_FLOAT_DIGITS = 15  # any decimal of this many digits survives the trip through a float
_FITS_WITH_ALL_PLACES = 10 ** (_FLOAT_DIGITS - MOST_PLACES)
_POWERS = 10 ** np.arange(_FLOAT_DIGITS + 1)
# More than nine places, which a float may not show.
_MANY_PLACES = re.compile(r"[.,][0-9]{9}0*[1-9]|[0-9]{7}[.,]?[0-9]*[eE]-")
_TINY = re.compile(r"[eE]-[0-9]{3}")  # a float may take it for 0
_NO_ENTRY = ("", "-", "–", "—", "x", "nan", "n/a", "na")

Index = int | tuple[int, int]


@dataclass
class Decimals:
    """An array of numbers that are not negative.

    A *short* one is `whole + billionths / 10**9`. For any other, that is only as near as it can
    be, and `written` has the number itself: a text, a fraction, or a float that prints as it.
    """

    whole: np.ndarray
    billionths: np.ndarray
    written: np.ndarray | None = None  # 0 for the short ones

    def __getitem__(self, index: np.ndarray | tuple[np.ndarray, ...]) -> "Decimals":
        written = None if self.written is None else self.written[index]
        return Decimals(self.whole[index], self.billionths[index], written)

    @property
    def rounded(self) -> bool:
        return not self.short().all()

    def short(self) -> np.ndarray:
        return np.ones(self.whole.shape, bool) if self.written is None else self.written == 0

    def short_places(self) -> int:
        return self[self.short()].places

    @property
    def places(self) -> int:
        common = int(np.gcd.reduce(self.billionths, axis=None, initial=_BILLION))
        return next(p for p in range(MOST_PLACES + 1) if common * 10**p % _BILLION == 0)

    def units(self, places: int) -> np.ndarray:
        """The numbers times 10**places, to the nearest integer."""
        step = 10 ** (MOST_PLACES - places)
        return self.whole * 10**places + (self.billionths + step // 2) // step

    def floats(self) -> np.ndarray:
        near = self.whole + self.billionths / _BILLION
        return near if self.written is None else np.where(self.short(), near, self._written_floats)

    @cached_property
    def _written_floats(self) -> np.ndarray:
        return np.asarray(self.written, np.float64)

    def exact(self, index: Index) -> Fraction:
        if self.written is not None and self.written[index] != 0:
            return Fraction(str(self.written[index]))
        return Fraction(int(self.whole[index]) * _BILLION + int(self.billionths[index]), _BILLION)

    def between(self, index: Index, digits: int) -> tuple[Fraction, Fraction]:
        """The number from below and from above, to at least so many digits."""
        number = self.exact(index)
        return number, number

    def put(self, index: Index, number: Fraction) -> None:
        billionths = round(min(number, _LARGEST_WHOLE) * _BILLION)
        self.whole[index], self.billionths[index] = divmod(billionths, _BILLION)
        is_short = billionths == number * _BILLION
        if self.written is not None or not is_short:
            self.written = _written_objects(self)
            self.written[index] = 0 if is_short else number


def _written_objects(numbers: Decimals) -> np.ndarray:
    if numbers.written is None:
        return np.zeros(numbers.whole.shape, object)
    return numbers.written.astype(object, copy=False)


def from_floats(values: np.ndarray) -> Decimals:
    """Take each float for the decimal that it prints as."""
    near = np.minimum(values, float(_LARGEST_WHOLE))
    if np.array_equal(values, np.floor(near)) and values.max(initial=0) <= 2**53:
        return Decimals(values.astype(np.int64), np.zeros(values.shape, np.int64))
    digits = np.searchsorted(_POWERS, near, side="right")
    scale = _POWERS[np.clip(_FLOAT_DIGITS - digits, 0, MOST_PLACES)]
    units = np.rint(near * scale)
    whole, rest = np.divmod(units.astype(np.int64), scale)
    long = (units / scale != values) | (values > 2**53)
    written = np.where(long, values, 0.0) if long.any() else None
    return Decimals(whole, rest * (_BILLION // scale), written)


def from_array(source: object, what: str) -> Decimals:
    """A square array from Python. Its diagonal is ignored."""
    try:
        array = given = np.array(source)
        if array.dtype.kind == "f" and not hasattr(source, "shape") and array.max() > 2**53:
            given = np.array(source, object)  # NumPy has rounded any integers among the floats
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
    if array.dtype.kind in "iu" and array.max(initial=0) <= _LARGEST_WHOLE:
        return Decimals(array.astype(np.int64), np.zeros(array.shape, np.int64))
    matrix = from_floats(values.astype(np.float64))
    if given.dtype.kind != "f":  # fractions, decimals, texts and integers may hold more than floats
        for (row, column), number in np.ndenumerate(given):
            is_held = isinstance(number, float) or (type(number) is int and number <= 2**53)
            if row != column and not is_held:
                matrix.put((row, column), Fraction(str(number)))
    return matrix


def parse_row(
    fields: Sequence[str], places: Sequence[str], mark: DecimalMark | None, diagonal: int | None
) -> Decimals:
    """One row of travel times; `places` says where each field stands."""
    if diagonal is not None and _may_stand_on_diagonal(fields[diagonal]):
        fields = [*fields[:diagonal], "0", *fields[diagonal + 1 :]]
    text = "\n".join(fields)
    values = _quick_floats(fields, text, mark)
    doubtful = ~((values >= 0) & (values < _LARGEST_WHOLE / 100))
    if (large := values >= _FITS_WITH_ALL_PLACES).any():
        doubtful |= large & (np.fromiter(map(len, fields), int) > _FLOAT_DIGITS)
    row = from_floats(np.where(doubtful, 0.0, values))
    if _MANY_PLACES.search(text):
        row.written = _written_objects(row)
        for at, field in enumerate(fields):
            if not doubtful[at] and _MANY_PLACES.search(field):
                row.written[at] = field.replace(",", ".")
    for at in np.flatnonzero(doubtful).tolist():
        row.put(at, _parse_entry(Cell(fields[at], places[at]), mark))
    return row


def stack(rows: Sequence[Decimals]) -> Decimals:
    is_short = all(row.written is None for row in rows)
    return Decimals(
        np.stack([row.whole for row in rows]),
        np.stack([row.billionths for row in rows]),
        None if is_short else np.stack([_written_objects(row) for row in rows]),
    )


def _may_stand_on_diagonal(text: str) -> bool:
    return text.lower() in _NO_ENTRY or is_infinite(text) or is_number(text)


def _quick_floats(fields: Sequence[str], joined: str, mark: DecimalMark | None) -> np.ndarray:
    """The fields as floats, or NaN for all where they need a closer look."""
    foreign = {"point": ",_", "comma": "._", None: ".,_"}[mark]
    if not any(character in joined for character in foreign) and not _TINY.search(joined):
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
