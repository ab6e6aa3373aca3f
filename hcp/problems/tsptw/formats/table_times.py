"""The windows and service times in a table of stops, brought to one unit."""

import re
from fractions import Fraction
from typing import NamedTuple

from hcp.files.clock import is_clock, parse_clocks, parse_duration
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, is_infinite, is_number, parse_amount
from hcp.files.ranges import split_range
from hcp.files.tables.table import Table
from hcp.files.units import HOUR, MINUTE, Unit, unit_in_remark, unit_named
from hcp.problems.tsptw.formats.stops import Window

WINDOW_KEYS = ("open", "close", "window")
_BLANK = ("", "-", "–", "—", "any", "anytime", "any time", "none")
_CLOCK_WITHOUT_COLON = re.compile(r"(0[1-9])[.,]?([0-5][0-9])")
_DIGITS_OF_A_CLOCK = re.compile(r"([0-9]{1,2})\.?([0-9]{2})")
_TITLED_TIMES = r"windows|deadlines|(?:^|[^\w ] ?|all )times"
_TWO_PARTS = re.compile(r"([0-9]{1,5}):([0-9]{2}(?:[.,][0-9]+)?)")


class Times(NamedTuple):
    windows: list[Window]
    service: list[Fraction]
    unit: Unit  # of all of them
    clock_times: bool
    column_units: dict[str, str]  # in words, for the note


class _Limit(NamedTuple):
    """One end of a window, as written under the column `key`."""

    row: int
    closes: bool
    key: str
    cell: Cell


def read_times(table: Table, mark: DecimalMark | None) -> Times:
    limits = [limit for key in WINDOW_KEYS if key in table for limit in _limits(table, key)]
    if "window" not in table and not any(limit.closes for limit in limits):
        table.require("close", "close, for the deadlines")
    keys = [key for key in WINDOW_KEYS if key in table]
    cells = [limit.cell for limit in limits]
    if clock_times := _are_clock_times(cells, mark):
        minutes, unit = parse_clocks(cells), MINUTE
        column_units = dict.fromkeys(keys, "clock times")
    else:
        named = {key: own for key in keys if (own := _heading_unit(table, key))}
        if not named and (stated := table.unit_in_titles(_TITLED_TIMES, "time")):
            named = dict.fromkeys(keys, stated)
        unit = next(iter(named.values())) if len(set(named.values())) == 1 else MINUTE
        minutes = _amounts(limits, named, unit, mark)
        column_units = {key: named.get(key, unit).name for key in keys if named}
    service, service_unit = _service_times(table, unit, mark)
    if column_units or service_unit:
        column_units = dict.fromkeys(keys, unit.name) | column_units
        column_units["service"] = (service_unit or unit).name
    times = [time / unit.size for time in minutes]
    windows = _intersect(len(table.rows), limits, times, clock_times)
    return Times(windows, service, unit, clock_times, column_units)


def _limits(table: Table, key: str) -> list[_Limit]:
    """A range gives both ends, whichever column it stands under."""
    limits = []
    for row, cell in enumerate(table.cells(key)):
        if _is_blank(cell):
            continue
        ends = split_range(cell)
        if not ends and key == "window":
            raise cell.error(f"expected a window such as 08:00-09:30, not {quoted(cell.text)}")
        for closes, end in (
            zip((False, True), ends, strict=True) if ends else [(key == "close", cell)]
        ):
            if not (is_infinite(end.text) if closes else end.text in ("0", "0.0")):
                limits.append(_Limit(row, closes, key, _as_headed(end, table.unit(key))))
    return limits


def _as_headed(cell: Cell, remark: str) -> Cell:
    """Spell out what a heading such as `close (hhmm)`, `close (pm)` or `service (mm:ss)` says."""
    layout = re.sub(r"[\W_]", "", remark)
    if layout in ("hhmm", "hmm") and (match := _DIGITS_OF_A_CLOCK.fullmatch(cell.text)):
        return cell._replace(text=f"{match[1]}:{match[2]}")
    if layout in ("mmss", "minsec") and (match := _TWO_PARTS.fullmatch(cell.text)):
        return cell._replace(text=f"{int(match[1])} min {match[2]} s")
    if layout in ("am", "pm") and cell.text[-1].isdigit():
        return cell._replace(text=f"{cell.text} {layout}")
    return cell


def _heading_unit(table: Table, key: str) -> Unit | None:
    """A layout such as `hh:mm` is no unit: the cells under it carry their own."""
    remark = table.unit(key)
    if re.fullmatch(r"h?h\W?mm(\W?ss)?|mm\W?ss|min:sec|h:min", remark):
        return None
    if not remark and key == "window" and "hours" in table.heading(key).text.lower():
        return None if any(re.search("[0-9]{3}", c.text) for c in table.cells(key)) else HOUR
    if unit_named(remark, "time") or any(_has_bare_number(cell) for cell in table.cells(key)):
        return unit_in_remark(remark, table.heading(key), "time")
    return None


def _has_bare_number(cell: Cell) -> bool:
    return any(is_number(end.text) for end in split_range(cell) or [cell])


def _are_clock_times(cells: list[Cell], mark: DecimalMark | None) -> bool:
    """`2h` is a time of day among others, and two hours beside `90 min` or `1.5 h`."""
    clocks = [cell for cell in cells if is_clock(cell.text)]
    if len(clocks) == len(cells) or not all("h" in cell.text.lower() for cell in clocks):
        return bool(clocks)
    return any(parse_duration(cell, "a window's time", mark) is None for cell in clocks)


def _amounts(
    limits: list[_Limit], named: dict[str, Unit], usual: Unit, mark: DecimalMark | None
) -> list[Fraction]:
    """In minutes. A cell's own unit comes first, then its heading's, then the other headings'."""
    own = [parse_duration(limit.cell, "a window's time", mark) for limit in limits]
    others = [
        limit.cell
        for limit, minutes in zip(limits, own, strict=True)
        if minutes is not None and not re.fullmatch(r"[0-9.,]+ ?m(in\w*)?\.?", limit.cell.text)
    ]
    amounts = []
    for (_, _, key, cell), minutes in zip(limits, own, strict=True):
        if minutes is None:
            minutes = _plain_time(cell, mark) * named.get(key, usual).size
            if others and not named:
                raise cell.error(f"{cell.text} needs a unit, as {quoted(others[0].text)} has one")
        amounts.append(minutes)
    return amounts


def _plain_time(cell: Cell, mark: DecimalMark | None) -> Fraction:
    if match := _CLOCK_WITHOUT_COLON.fullmatch(cell.text):
        raise cell.error(
            f"{cell.text} may be a clock time or a number; "
            f"write {match[1]}:{match[2]}, or leave out the leading zero"
        )
    return parse_amount(cell, "a window's time", mark)


def _intersect(
    count: int, limits: list[_Limit], times: list[Fraction], clock_times: bool
) -> list[Window]:
    """Every limit in a row holds: the latest opening, and the earliest deadline."""
    openings: dict[int, tuple[Fraction, Cell]] = {}
    deadlines: dict[int, tuple[Fraction, Cell]] = {}
    for (row, closes, _, cell), time in zip(limits, times, strict=True):
        found, tighter = (deadlines, min) if closes else (openings, max)
        found[row] = tighter(found.get(row, (time, cell)), (time, cell))
    windows = []
    for row in range(count):
        opening, start = openings.get(row, (Fraction(0), Cell("0", "")))
        deadline, end = deadlines.get(row, (None, start))
        if deadline is not None and deadline < opening:
            hint = "; past midnight, write 01:30 as 25:30" if clock_times else ""
            raise end.error(
                f"the window closes at {end.text}, before it opens at {start.text}{hint}"
            )
        windows.append(Window(opening, deadline))
    return windows


def _service_times(
    table: Table, unit: Unit, mark: DecimalMark | None
) -> tuple[list[Fraction], Unit | None]:
    """In the unit of the windows; and the unit that the column's heading names."""
    own = _heading_unit(table, "service") if "service" in table else None
    times = []
    for written in table.cells("service"):
        if _is_blank(written):
            times.append(Fraction(0))
            continue
        cell = _as_headed(written, table.unit("service"))
        if own and own != HOUR and _TWO_PARTS.fullmatch(cell.text) and cell.text.strip("0:"):
            raise cell.error(
                f"{cell.text} under a heading in {own.name} may be hours and minutes, or minutes "
                "and seconds; head the column (hh:mm) or (mm:ss)"
            )
        minutes = parse_duration(cell, "the service time", mark)
        if minutes is None:
            minutes = parse_amount(cell, "the service time", mark) * (own or unit).size
        times.append(minutes / unit.size)
    return times, own


def _is_blank(cell: Cell) -> bool:
    return cell.text.lower() in _BLANK
