"""Clock times and durations, in minutes."""

import re
import unicodedata
from datetime import date, datetime, timedelta, timezone
from fractions import Fraction
from typing import NamedTuple

from hcp.errors import InputError
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, format_units, parse_amount
from hcp.files.units import unit_named

_DAY = 24 * 60
_CLOCK = re.compile(
    r"(?:(?P<date>[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4})(?:t|,? +)"
    r"|(?P<days>[0-9]{1,4}) days?,? )?"
    r"(?P<hours>[0-9]{1,5})"
    r"(?:(?::|\.(?=[0-9]{2} ?(?:[ap]\.?m|uhr)))(?P<minutes>[0-9]{2})"
    r"(?::(?P<seconds>[0-9]{2}(?:[.,][0-9]{1,9})?))?| ?h ?(?P<after_h>[0-9]{2}))?"
    r" ?(?P<suffix>[ap]\.? ?m\.?|h|uhr|z|utc|[+-][0-9]{2}:?[0-9]{2})?"
)
_DURATION_PART = re.compile(r"(\.?[0-9][0-9.,]*) ?([a-zμ]+)\.?,? ?")
_TWO_CLOCKS = re.compile(r"[0-9]{1,5}:[0-9]{2} ?-[0-9]{2}:?[0-9]{2}")


class Moment(NamedTuple):
    minutes: Fraction  # since midnight
    date: str | None
    zone: str | None  # as in +0200
    cell: Cell


def is_clock(text: str) -> bool:
    """`9:00-10:00` and `9-1030` are ranges, though a time zone is written the same way."""
    match = _CLOCK.fullmatch(_tidy(text))
    if not match or _TWO_CLOCKS.fullmatch(match[0]):
        return False
    return bool(match["minutes"] or match["after_h"] or (match["suffix"] or "")[:1].isalpha())


def parse_clocks(cells: list[Cell]) -> list[Fraction]:
    """Minutes since the midnight that starts the first day among them."""
    moments = [_parse_moment(cell) for cell in cells]
    for part, name in (("date", "a date"), ("zone", "a time zone")):
        lacking = [moment for moment in moments if getattr(moment, part) is None]
        if 0 < len(lacking) < len(moments):
            cell = lacking[0].cell
            raise cell.error(f"{quoted(cell.text)} needs {name}, as the other times have one")
    if len({(moment.date, moment.zone) for moment in moments}) <= 1:
        return [moment.minutes for moment in moments]
    times = _on_the_first_clock(moments)
    midnight = min(times) // _DAY * _DAY
    return [time - midnight for time in times]


def first_midnight(cells: list[Cell]) -> datetime | None:
    """What `parse_clocks` counts from, if the times have dates that start with the year."""
    moments = [_parse_moment(cell) for cell in cells]
    if not moments or not all(re.match("[0-9]{4}", moment.date or "") for moment in moments):
        return None
    is_one_day = len({(moment.date, moment.zone) for moment in moments}) == 1
    try:
        day = _day_number(moments[0]) if is_one_day else min(_on_the_first_clock(moments)) // _DAY
        zone = timezone(timedelta(minutes=_offset(moments[0]))) if moments[0].zone else None
        return datetime.fromordinal(day).replace(tzinfo=zone)
    except (InputError, ValueError):  # one date for all times need not be a real one
        return None


def _on_the_first_clock(moments: list[Moment]) -> list[Fraction]:
    return [
        _day_number(moment) * _DAY + moment.minutes - _offset(moment) + _offset(moments[0])
        for moment in moments
    ]


def parse_duration(cell: Cell, what: str, mark: DecimalMark | None) -> Fraction | None:
    """Minutes, from `0:15`, `0:15:00`, `15 min` or `1 h 30 min`; None for any other text."""
    text = _tidy(cell.text)
    match = _CLOCK.fullmatch(text)
    if match and (match["minutes"] or match["after_h"]):
        is_moment = match["date"] or match["suffix"] not in (None, "h")
        return None if is_moment else _parse_moment(cell).minutes
    if not text or _DURATION_PART.sub("", text):
        return None
    minutes = Fraction(0)
    for number, word in _DURATION_PART.findall(text):
        if not (unit := unit_named(word, "time")):
            return None
        minutes += parse_amount(Cell(number, cell.place), what, mark) * unit.size
    return minutes


def format_clock(minutes: Fraction, seconds: bool = False) -> str:
    """As hh:mm, with hours past 24 on later days. Seconds show only if asked for and not zero."""
    if not seconds:
        minutes = Fraction(round(minutes))
    whole, milliseconds = divmod(round(minutes * 60_000), 60_000)
    text = f"{whole // 60:02d}:{whole % 60:02d}"
    if milliseconds:
        text += f":{'0' * (milliseconds < 10_000)}{format_units(milliseconds, 3)}"
    return text


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:100]).lower().removeprefix("'").split())


def _parse_moment(cell: Cell) -> Moment:
    match = _CLOCK.fullmatch(_tidy(cell.text))
    if not match or not is_clock(cell.text):
        raise cell.error(f"expected a clock time such as 08:30, not {quoted(cell.text)}")
    hours, minutes = int(match["hours"]), int(match["minutes"] or match["after_h"] or 0)
    seconds = Fraction((match["seconds"] or "0").replace(",", "."))
    suffix = match["suffix"] or ""
    twelve_hours = suffix.startswith(("a", "p"))
    if minutes >= 60 or seconds >= 60 or (twelve_hours and hours > 12):
        raise cell.error(f"there is no such time as {quoted(cell.text)}")
    if twelve_hours:
        hours = hours % 12 + 12 * suffix.startswith("p")
    zone = "+0000" if suffix in ("z", "utc") else suffix.replace(":", "")
    total = int(match["days"] or 0) * _DAY + hours * 60 + minutes + seconds / 60
    return Moment(total, match["date"], zone if zone.startswith(("+", "-")) else None, cell)


def _day_number(moment: Moment) -> int:
    """03/04/2030 could be in March or April, so only a date that starts with its year is read."""
    if moment.date is None:
        return 0
    parts = re.split("[-/.]", moment.date)
    try:
        if len(parts[0]) == 4:
            return date(*map(int, parts)).toordinal()
    except ValueError:
        raise moment.cell.error(f"there is no such date as {moment.date}") from None
    raise moment.cell.error(f"write the date {moment.date} as year-month-day, as in 2030-04-03")


def _offset(moment: Moment) -> int:
    zone = moment.zone or "+0000"
    return int(zone[0] + "1") * (int(zone[1:3]) * 60 + int(zone[3:]))
