"""The windows and service times in a table of stops, brought to one unit."""

import re
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from hcp.files.clock import first_midnight, is_clock, parse_clocks, parse_duration
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, is_infinite, is_number, parse_amount
from hcp.files.ranges import split_ranges
from hcp.files.tables.table import Table
from hcp.files.units import HOUR, MINUTE, Unit, unit_in_remark, unit_named
from hcp.problems.tsptw.formats.stops import Window
from hcp.problems.tsptw.formats.table_windows import WINDOW_KEYS, Limit, windows_of

_BLANK = ("", "-", "–", "—", "any", "anytime", "any time", "none")
_CLOCK_WITHOUT_COLON = re.compile(r"(0[1-9])[.,]?([0-5][0-9])")
_DIGITS_OF_A_CLOCK = re.compile(r"([0-9]{1,2})\.?([0-9]{2})")
_TITLED_TIMES = r"windows|deadlines|(?:^|[^\w ] ?|all )times"
_TWO_PARTS = re.compile(r"([0-9]{1,5}):([0-9]{2}(?:[.,][0-9]+)?)")


class Times(NamedTuple):
    windows: list[list[Window]]  # one or more for each row
    service: list[Fraction]
    unit: Unit  # of all of them
    clock_times: bool
    column_units: dict[str, str]  # in words, for the note
    midnight: datetime | None  # that clock times with dates count from


def read_times(table: Table, further: Sequence[Table], mark: DecimalMark | None) -> Times:
    """Each of `further` has the columns of one more window."""
    for opening, closing in zip(table.cells("open"), table.cells("close"), strict=True):
        if opening.text[:1] == closing.text[:1] == "[" and opening.text != closing.text:
            raise opening.error("open and close both hold a list; give the windows as pairs")
    tables = [table, *further]
    columns = [(at, key) for at, part in enumerate(tables) for key in WINDOW_KEYS if key in part]
    limits = [limit for at, key in columns for limit in _limits(tables[at], at, key)]
    bounding = [limit for limit in limits if _bounds(limit)]
    keys = [key for key in WINDOW_KEYS if key in table]
    cells, midnight = [limit.cell for limit in bounding], None
    if clock_times := _are_clock_times(cells, mark):
        minutes, unit, midnight = parse_clocks(cells), MINUTE, first_midnight(cells)
        column_units = dict.fromkeys(keys, "clock times")
    else:
        named = {(at, key): own for at, key in columns if (own := _heading_unit(tables[at], key))}
        if not named and (stated := table.unit_in_titles(_TITLED_TIMES, "time")):
            named = dict.fromkeys(columns, stated)
        unit = next(iter(named.values())) if len(set(named.values())) == 1 else MINUTE
        minutes = _amounts(bounding, named, unit, mark)
        column_units = {key: named.get((0, key), unit).name for key in keys if named}
    service, service_unit = _service_times(table, unit, mark)
    if column_units or service_unit:
        column_units = dict.fromkeys(keys, unit.name) | column_units
        column_units["service"] = (service_unit or unit).name
    times = {limit: time / unit.size for limit, time in zip(bounding, minutes, strict=True)}
    windows = windows_of(len(table.rows), limits, times, clock_times)
    return Times(windows, service, unit, clock_times, column_units, midnight)


def _limits(table: Table, group: int, key: str) -> list[Limit]:
    """A range gives both ends, whichever column it stands under."""
    limits = []
    for row, cell in enumerate(table.cells(key)):
        if _is_blank(cell):
            continue
        ranges = split_ranges(cell)
        if not ranges and key == "window":
            raise cell.error(f"expected a window such as 08:00-09:30, not {quoted(cell.text)}")
        ends = [
            (at, bool(side), end) for at, both in enumerate(ranges) for side, end in enumerate(both)
        ]
        for part, closes, end in ends or [(0, key == "close", cell)]:
            limit = Limit(row, group, key, part, closes, end)
            if _bounds(limit):
                limit = limit._replace(cell=_as_headed(end, table.unit(key)))
            limits.append(limit)
    return limits


def _bounds(limit: Limit) -> bool:
    return not (is_infinite(limit.cell.text) if limit.closes else limit.cell.text in ("0", "0.0"))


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
    return any(is_number(end.text) for ends in split_ranges(cell) or [(cell, cell)] for end in ends)


def _are_clock_times(cells: list[Cell], mark: DecimalMark | None) -> bool:
    """`2h` is a time of day among others, and two hours beside `90 min` or `1.5 h`."""
    clocks = [cell for cell in cells if is_clock(cell.text)]
    if len(clocks) == len(cells) or not all("h" in cell.text.lower() for cell in clocks):
        return bool(clocks)
    return any(parse_duration(cell, "a window's time", mark) is None for cell in clocks)


def _amounts(
    limits: list[Limit], named: dict[tuple[int, str], Unit], usual: Unit, mark: DecimalMark | None
) -> list[Fraction]:
    """In minutes. A cell's own unit comes first, then its heading's, then the other headings'."""
    own = [parse_duration(limit.cell, "a window's time", mark) for limit in limits]
    others = [
        limit.cell
        for limit, minutes in zip(limits, own, strict=True)
        if minutes is not None and not re.fullmatch(r"[0-9.,]+ ?m(in\w*)?\.?", limit.cell.text)
    ]
    amounts = []
    for (_, group, key, _, _, cell), minutes in zip(limits, own, strict=True):
        if minutes is None:
            minutes = _plain_time(cell, mark) * named.get((group, key), usual).size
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
