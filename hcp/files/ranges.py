"""A range of times in one cell, as in `08:00-09:30`, `2:00 to 4:00 PM` or `30-60 min`."""

import re

from hcp.files.clock import is_clock, parse_clocks
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, is_infinite, is_number
from hcp.files.units import unit_named

_LONGEST_RANGE = 200
_JOINT = re.compile(r"\s*(?:[-‐‑‒–—−~→/]|\.\.\.?|…|\b(?:to|until|till|bis)\b)\s*", re.IGNORECASE)
_PAIR = re.compile(r"[(\[] *([^,;]+?) *[,;] *([^,;]+?) *[)\]]")
_DATE = r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}"
_DATED = re.compile(rf"({_DATE}(?:T|,? +))(.+)", re.IGNORECASE)
_DATE_AND_TWO_CLOCKS = re.compile(
    rf"{_DATE},? +([0-9]{{1,2}}:[0-9]{{2}}) ?-([0-9]{{2}}:[0-9]{{2}})"
)
_SUFFIXED = re.compile(r"(.*[0-9]) ?([^\W\d_][^\W\d_]*\.?(?:m\.?)?)")
_CLOCK_RANGE = re.compile(r"[0-9] ?(?:[ap]m)? ?(?:[-–—]|to) ?[0-9]", re.IGNORECASE)
SEVERAL_WINDOWS = "several windows for one stop are not supported"


def split_range(cell: Cell) -> tuple[Cell, Cell] | None:
    """The two ends, each complete by itself. None if the cell holds no range."""
    text = " ".join(cell.text[:_LONGEST_RANGE].split())
    if (match := _DATE_AND_TWO_CLOCKS.fullmatch(text)) and match[1].zfill(5) < match[2]:
        raise cell.error(
            f"{quoted(text)} may be a range or a time with a zone; "
            "put spaces around the dash for a range, or add seconds before a zone"
        )
    if _is_time(text) or re.fullmatch(_DATE, text):
        return None
    pair = _PAIR.fullmatch(text)
    cuts = [(text[: joint.start()], text[joint.end() :]) for joint in _JOINT.finditer(text)]
    for start, end in [(pair[1], pair[2])] if pair else cuts:
        if _is_time(start) and _is_time(end):
            return _completed(Cell(start, cell.place), Cell(end, cell.place))
    if len(_CLOCK_RANGE.findall(re.sub(_DATE, "", text))) > 1:
        raise cell.error(f"{SEVERAL_WINDOWS}, as in {quoted(cell.text)}")
    return None


def _is_time(text: str) -> bool:
    if is_number(text) or is_clock(text) or is_infinite(text):
        return True
    parts = re.fullmatch(r"(?:[0-9.][0-9.,]{0,30} ?[^\W\d_]{1,12}\.? ?){1,4}", text)
    return bool(parts) and all(
        unit_named(w, "time") for w in re.findall(r"[^\W\d_]+", text.lower())
    )


def _completed(start: Cell, end: Cell) -> tuple[Cell, Cell]:
    """A date is written once, before the range, and a unit or `pm` once, after it."""
    suffixed = _SUFFIXED.fullmatch(end.text)
    if suffixed and start.text[-1].isdigit():
        suffix = suffixed[2].lower()
        if (is_number(start.text) and unit_named(suffix.rstrip("."), "time")) or suffix == "uhr":
            start = start._replace(text=f"{start.text} {suffix}")
        elif suffix.replace(".", "") in ("am", "pm"):
            start = _in_the_half_day(start, end, suffix)
    if (
        (dated := _DATED.fullmatch(start.text))
        and is_clock(end.text)
        and not _DATED.match(end.text)
    ):
        end = end._replace(text=dated[1] + end.text)
    return start, end


def _in_the_half_day(start: Cell, end: Cell, suffix: str) -> Cell:
    """`2-4 pm` starts in the afternoon, and `11-1 pm` in the morning."""
    clock = _without_date(start)
    hours = re.match("[0-9]*", clock.text)
    if not hours or not hours[0] or hours[0].startswith("0") or int(hours[0]) > 12:
        return start
    first, last = parse_clocks([clock._replace(text=f"{clock.text} {suffix}"), _without_date(end)])
    return start._replace(text=f"{start.text} {suffix if first <= last else 'am'}")


def _without_date(cell: Cell) -> Cell:
    dated = _DATED.fullmatch(cell.text)
    return cell._replace(text=dated[2]) if dated else cell
