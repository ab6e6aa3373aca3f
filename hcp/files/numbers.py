"""Numbers as people write them, read exactly."""

import math
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, NamedTuple

from hcp.errors import InputError
from hcp.files.messages import quoted

DecimalMark = Literal["point", "comma"]

LARGEST_COORDINATE = 10**12
_LONGEST_NUMBER = 100
_DIGITS = re.compile(r"[0-9]{1,18}")
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_INFINITE = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_SPACED_GROUPS = re.compile(r"[+-]?[0-9]{1,3}([ '’_][0-9]{3})+([.,][0-9]*)?")
_GROUPED = {
    "point": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{2,3})*,[0-9]{3}(\.[0-9]*)?"),
    "comma": re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}
_LOSS = re.compile(r"\((.+)\)|(.+)-")  # as accountants write it
_CURRENCY = re.compile(r"^([+-]?)[$€£¥₹] ?| ?[$€£¥₹]$")


class Cell(NamedTuple):
    """A piece of text and where it stands, such as `line 3`."""

    text: str
    place: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def readings(text: str) -> list[Fraction]:
    """What the text means with a decimal point or a decimal comma, if it is a number."""
    text = _tidy(text)
    return [n for n in (_read(text, "point"), _read(text, "comma")) if n is not None]


def is_number(text: str) -> bool:
    return bool(_DIGITS.fullmatch(text) or readings(text))


def is_infinite(text: str) -> bool:
    return _INFINITE.fullmatch(text) is not None


def find_decimal_mark(texts: Iterable[str], usual: DecimalMark | None) -> DecimalMark | None:
    """The mark that the numbers show, `usual` if none does, and None if they show both."""
    shown: set[DecimalMark] = set()
    for text in texts:
        if "," in text or "." in text:
            point, comma = _read(_tidy(text), "point"), _read(_tidy(text), "comma")
            if (point is None) != (comma is None):
                shown.add("point" if comma is None else "comma")
    if not shown:
        return usual
    return shown.pop() if len(shown) == 1 else None


def parse_number(cell: Cell, what: str, mark: DecimalMark | None = "point") -> Fraction:
    """`mark` decides only where a number reads both ways, as 1,250 does."""
    if _DIGITS.fullmatch(cell.text):
        return Fraction(int(cell.text))
    text = _tidy(cell.text)
    point, comma = _read(text, "point"), _read(text, "comma")
    if point is None or comma is None or point == comma:
        if (number := comma if point is None else point) is not None:
            return number
        cause = f"must be a number, not {quoted(cell.text)}" if text else "is missing"
        raise cell.error(f"{what} {cause}")
    if mark is None:
        raise cell.error(
            f"{what} {quoted(cell.text)} may mean {show(point)} or {show(comma)}; "
            "give --set decimal=point or --set decimal=comma"
        )
    return point if mark == "point" else comma


def parse_amount(cell: Cell, what: str, mark: DecimalMark | None = "point") -> Fraction:
    """A number that is not negative."""
    number = parse_number(cell, what, mark)
    if number < 0:
        raise cell.error(f"{what} cannot be negative, but is {cell.text}")
    return number


def parse_coordinate(cell: Cell, mark: DecimalMark | None) -> Fraction:
    number = parse_number(cell, "a coordinate", mark)
    if abs(number) > LARGEST_COORDINATE:
        raise cell.error(
            f"the coordinate {cell.text} is past the limit of {LARGEST_COORDINATE:.0e}"
        )
    return number


def parse_whole(cell: Cell, what: str) -> int:
    number = parse_number(cell, what)
    if number.denominator != 1:
        raise cell.error(f"{what} must be a whole number, not {quoted(cell.text)}")
    if abs(number) >= 2**63:
        raise cell.error(f"{what} {quoted(cell.text)} is too large")
    return int(number)


def places_of(numbers: Iterable[Fraction], most: int) -> int:
    """The decimal places that hold all the numbers exactly, or `most + 1` if more are needed."""
    common = 1
    for number in numbers:
        common = math.lcm(common, number.denominator)
    return next((places for places in range(most + 1) if 10**places % common == 0), most + 1)


def format_units(units: int, places: int) -> str:
    """`units * 10**-places` in full, without needless zeros."""
    if places <= 0:
        return str(int(units) * 10**-places)
    whole, rest = divmod(abs(int(units)), 10**places)
    return f"{'-' if units < 0 else ''}{whole}.{rest:0{places}d}".rstrip("0").rstrip(".")


def from_units(units: int, places: int) -> int | float:
    """`units * 10**-places`: an integer if it is whole, else the nearest float."""
    number = int(units) * Fraction(10) ** -places
    return int(number) if number.denominator == 1 else float(number)


def show(number: Fraction) -> str:
    return format_units(round(number * 10**9), 9)


def _tidy(text: str) -> str:
    """Drop what a cell's format adds: currency signs, typographic signs, spaces in thousands."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = text.strip().removeprefix("'")
    if loss := _LOSS.fullmatch(text):
        text = f"-{loss[1] or loss[2]}"
    text = _CURRENCY.sub(r"\1", text)
    return re.sub("[ '’_]", "", text) if _SPACED_GROUPS.fullmatch(text) else text


def _read(text: str, mark: DecimalMark) -> Fraction | None:
    if len(text) > _LONGEST_NUMBER:
        return None
    decimal, thousands = ".," if mark == "point" else ",."
    if thousands in text:
        if not _GROUPED[mark].fullmatch(text):
            return None
        text = text.replace(thousands, "")
    text = text.replace(decimal, ".")
    return Fraction(text) if _PLAIN.fullmatch(text) else None
