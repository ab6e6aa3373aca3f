"""Ranges of times in one cell, as in `08:00-09:30`, `30-60 min` or `9-11 am; 2-4 pm`."""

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
_MOST_RANGES = 1000
_INNER_PAIR = re.compile(r"[(\[][^()\[\]]*[)\]]")
# The later ones may also stand within a range, so they part only what is none.
_BETWEEN_RANGES = (
    re.compile(r"[;|&\n]|\b(?:and|or|und|oder|et|ou)\b", re.IGNORECASE),
    re.compile(r", "),
    re.compile(r",|\+| / "),
    re.compile(r"/"),
    re.compile(r"(?<=[0-9mMhn.])\s+(?=[0-9])"),
)

Range = tuple[Cell, Cell]


def split_ranges(cell: Cell) -> list[Range]:
    """Every range in the cell; none unless it holds only ranges."""
    ranges = _ranges_in(cell._replace(text=re.sub("['\"]", "", cell.text)), 0)
    return [one] if len(ranges) < 2 and (one := split_range(cell)) else ranges


def _ranges_in(cell: Cell, level: int) -> list[Range]:
    text = cell.text.strip(" ,;")
    if one := split_range(cell._replace(text=text)):
        return [one]
    if level == len(_BETWEEN_RANGES):
        return []
    if level == 0 and (pairs := _INNER_PAIR.findall(text)):
        if re.sub(r"\W|\band\b|\bor\b", "", _INNER_PAIR.sub("", text)):
            return []
        parts = [pair if split_range(Cell(pair, cell.place)) else pair[1:-1] for pair in pairs]
    else:
        parts = [part for part in _BETWEEN_RANGES[level].split(text) if part.strip()]
    if len(parts) > _MOST_RANGES:
        raise cell.error(f"this cell has more windows than the limit of {_MOST_RANGES:,}")
    found = [_ranges_in(Cell(part, cell.place), level + 1) for part in parts]
    return [one for ranges in found for one in ranges] if all(found) else []


def split_range(cell: Cell) -> Range | None:
    """The two ends, each complete by itself. None if the cell holds no range."""
    if len(text := " ".join(cell.text.split())) > _LONGEST_RANGE:
        return None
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
    return None


def _is_time(text: str) -> bool:
    if is_number(text) or is_clock(text) or is_infinite(text):
        return True
    parts = re.fullmatch(r"(?:[0-9.][0-9.,]{0,30} ?[^\W\d_]{1,12}\.? ?){1,4}", text)
    return bool(parts) and all(
        unit_named(w, "time") for w in re.findall(r"[^\W\d_]+", text.lower())
    )


def _completed(start: Cell, end: Cell) -> Range:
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
