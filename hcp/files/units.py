"""Units of time and length, as headings and cells name them."""

import re
import unicodedata
from fractions import Fraction
from typing import Literal, NamedTuple

from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, is_number, parse_number

Kind = Literal["time", "length"]


class Unit(NamedTuple):
    kind: Kind
    size: Fraction  # in minutes, or in kilometres
    name: str


SECOND = Unit("time", Fraction(1, 60), "seconds")
MINUTE = Unit("time", Fraction(1), "minutes")
HOUR = Unit("time", Fraction(60), "hours")
METRE = Unit("length", Fraction(1, 1000), "metres")
KILOMETRE = Unit("length", Fraction(1), "kilometres")
_FOOT = Fraction("0.0003048")
_SPELLINGS = {
    Unit("time", SECOND.size / 10**9, "nanoseconds"): "ns nanosecond nanoseconds",
    Unit("time", SECOND.size / 10**6, "microseconds"): "μs microsecond microseconds",
    Unit("time", SECOND.size / 1000, "milliseconds"): "ms msec millis millisecond milliseconds",
    SECOND: "s sec secs second seconds sek sekunden secondes segundos",
    MINUTE: "m mn min mins minute minutes minuten minutos minuti",
    HOUR: "h hr hrs hour hours stunden heures horas",
    Unit("time", HOUR.size * 24, "days"): "d day days tage jours",
    Unit("time", HOUR.size * 24 * 7, "weeks"): "wk wks week weeks",
    Unit("length", METRE.size / 1000, "millimetres"): "mm millimetres millimeters",
    Unit("length", METRE.size / 100, "centimetres"): "cm centimetres centimeters",
    METRE: "m metre metres meter meters",
    KILOMETRE: "km kms kilometre kilometres kilometer kilometers",
    Unit("length", _FOOT, "feet"): "ft foot feet",
    Unit("length", _FOOT * 3, "yards"): "yd yds yard yards",
    Unit("length", _FOOT * 5280, "miles"): "mi mile miles",
    Unit("length", Fraction("1.852"), "nautical miles"): "nm nmi nauticalmile nauticalmiles",
}
_UNITS = {(word, unit.kind): unit for unit, words in _SPELLINGS.items() for word in words.split()}
_KINDS: tuple[Kind, ...] = ("time", "length")
# Remarks of one word that are known to leave the numbers as they are.
_PLAIN_REMARKS = re.compile(
    r"optional|required|approx\w*|est|estimated?|planned|avg|average|local|time|units?|u|grid|"
    r"earliest|latest|arrival|start|end|from|to|inclusive|hard|east\w*|north\w*|utm|decimal|[xyt]"
)
_QUANTITY = re.compile(r"(.*[0-9]\.?) ?([^\W\d_]+)\.?")


def unit_named(word: str, kind: Kind) -> Unit | None:
    return _UNITS.get((word, kind))


def units_named(word: str) -> list[Unit]:
    """Two for `m`, which stands for minutes and for metres."""
    return [unit for kind in _KINDS if (unit := unit_named(word, kind))]


def words_of(text: str) -> list[str]:
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", text)
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return re.findall(r"[^\W_]+|%", re.sub("nautical[ _]", "nautical", text))


def unit_in_remark(remark: str, heading: Cell, kind: Kind) -> Unit | None:
    """The unit in what follows a heading's name, as in `min`, `minutes from start` or `100 m`."""
    words = [word for word in words_of(re.sub(r"(?<=[0-9])(?=[a-z])", " ", remark)) if word != "in"]
    named = [word for word in words if units_named(word)]
    if not named and (len(words) != 1 or _PLAIN_REMARKS.fullmatch(words[0])):
        return None
    unit = unit_named(named[0], kind) if named else None
    before = words[: words.index(named[0])] if named else []
    if unit and not set(before) - {"decimal", "whole", "time", "epoch", "unix", "approx"}:
        return unit
    if unit and len(before) == 1 and before[0].isdecimal() and int(before[0]):
        return Unit(kind, unit.size * int(before[0]), f"units of {before[0]} {unit.name}")
    examples = "s, min, h or days" if kind == "time" else "m, km, ft or mi"
    raise heading.error(
        f"{quoted(remark)} in the heading {quoted(heading.text)} is not a known unit of {kind}; "
        f"write {examples}, or leave it out"
    )


def parse_length(cell: Cell, what: str, mark: DecimalMark | None) -> tuple[Fraction, Unit] | None:
    """The number and unit of `1.5 km`; None for any other text."""
    match = _QUANTITY.fullmatch(" ".join(cell.text[:100].lower().split()))
    if match and is_number(match[1]) and (unit := unit_named(match[2], "length")):
        return parse_number(Cell(match[1], cell.place), what, mark), unit
    return None


def without_unit(text: str) -> str:
    """The number in `1,5 km` or `5 %`, which shows a sheet's decimal mark as well as any."""
    return re.sub(r"(?<=[0-9]) ?([^\W\d_]+\.?|%)$", "", text[:200])
