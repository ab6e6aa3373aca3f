"""Which windows a row has, from numbered columns and from cells with several ranges."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from hcp.files.clock import is_clock
from hcp.files.messages import quoted
from hcp.files.numbers import Cell
from hcp.files.ranges import split_ranges
from hcp.files.tables.headings import split_heading
from hcp.files.tables.records import Record
from hcp.files.tables.table import Table
from hcp.problems.tsptw.formats.stops import Window

WINDOW_KEYS = ("open", "close", "window")
_ORDINAL = re.compile(
    r"[0-9]+|st|nd|rd|th|first|second|third|fourth|alt|alternative|other|[ap]m|[a-c]|"
    r"morning|afternoon|evening"
)
_FIRST = ("1", "1 st", "first")


class Limit(NamedTuple):
    """One end of a window, as written under the column `key`."""

    row: int
    group: int  # of columns: 0 for those without a number
    key: str
    part: int  # of a cell with several ranges
    closes: bool
    cell: Cell


Times = Mapping[Limit, Fraction]  # an opening at 0 and a deadline of inf are not in it


def further_windows(table: Table, used: Sequence[int]) -> tuple[list[Table], list[int]]:
    """A table for each set of columns such as `open 2` and `close 2`, and all those columns."""
    groups: dict[str, dict[int, str]] = defaultdict(dict)
    for at, text in table.unused(used):
        texts = table.texts(at)
        has_times = any(re.match(r"\W*[0-9]", value) for value in texts)
        if not (found := _numbered(table, text)) and has_times:
            _refuse_lookalike(table, text)
        if not found or (not has_times and any(map(str.isalpha, "".join(texts)))):
            continue
        groups[found[0]][at] = found[1]
    columns = [at for group in groups.values() for at in group]
    table.check_rows(columns)
    further = {
        tag: Table(
            Record(table.headings.place, list(group.values())),
            [Record(row.place, [row.fields[at] for at in group]) for row in table.rows],
            table.vocabulary,
        )
        for tag, group in groups.items()
    }
    plain = {key for key in WINDOW_KEYS if key in table}
    for tag, part in further.items():
        heading = quoted(table.headings.fields[next(iter(groups[tag]))])
        if plain and tag in _FIRST and plain != set(part.columns):
            raise table.headings.error(
                f"is {heading} a further window, or a limit on {min(plain)}? Number all or none"
            )
        cells = [cell for key in part.columns for cell in part.cells(key) if cell.text]
        if set(part.columns) in ({"open"}, {"close"}) and not all(map(split_ranges, cells)):
            raise table.headings.error(f"the column {heading} needs one for its window's other end")
    return list(further.values()), columns


def _numbered(table: Table, text: str) -> tuple[str, str] | None:
    """The number in a window's heading, and the heading without it."""
    words, remark = split_heading(re.sub(r"(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", text[:100]))
    plain = " ".join(word for word in words if not _ORDINAL.fullmatch(word))
    tag = " ".join(word for word in words if _ORDINAL.fullmatch(word))
    heading = table.vocabulary.look_up(plain)
    if not (tag and heading and heading.key in WINDOW_KEYS):
        return None
    return tag, f"{plain} ({remark})" if remark else plain


def _refuse_lookalike(table: Table, text: str) -> None:
    """A column such as `preferred slot` must not be left out with a mere note."""
    words = set(split_heading(text)[0])
    is_known = table.vocabulary.look_up(text)
    if {"window", "windows", "slot", "deadline", "deadlines"} & words and not is_known:
        raise table.headings.error(
            f"is the column {quoted(text)} meant as a window or a deadline? "
            "Name it window, open or close, or something less alike"
        )


def check_deadlines(table: Table, used: Sequence[int]) -> list[str]:
    """A note for a table without deadlines, unless an unknown column may hold them."""
    if "close" in table or "window" in table:
        return []
    for at, _ in table.unused(used):
        texts = table.texts(at)
        has_numbers = any(text[:1].isdigit() for text in texts)
        if (
            any(map(is_clock, texts))
            or ("open" in table and has_numbers)
            or any(":" in text and split_ranges(Cell(text, "")) for text in texts)
        ):
            table.require("close", "close, for the deadlines")
    return ["there is no column close or window, so no stop has a deadline"]


def windows_of(
    count: int, limits: Sequence[Limit], times: Times, clock_times: bool
) -> list[list[Window]]:
    """Each group of columns adds to a row's windows. A row that fills none is always open."""
    groups: dict[tuple[int, int], list[Limit]] = defaultdict(list)
    for limit in limits:
        groups[limit.row, limit.group].append(limit)
    windows: list[list[Window]] = [[] for _ in range(count)]
    for (row, _), group in groups.items():
        if windows[row] and all(limit.closes for limit in group):
            raise group[0].cell.error(f"the window that closes at {group[0].cell.text} never opens")
        windows[row] += _alternatives(group, times, clock_times)
    return [found or [Window(Fraction(0), None)] for found in windows]


def _alternatives(limits: list[Limit], times: Times, clock_times: bool) -> list[Window]:
    """Each range of the one cell that has several, within the limits of the other cells."""
    several = {limit.key for limit in limits if limit.part}
    if len(several) > 1:
        raise limits[0].cell.error("two cells of this row hold several windows; keep one of them")
    parts: dict[int, list[Limit]] = defaultdict(list)
    for limit in limits:
        parts[limit.part if limit.key in several else -1].append(limit)
    common = parts.pop(-1, [])
    for part in (common, *parts.values()):
        _check_order(part, times, clock_times)
    choices = [[*part, *common] for part in parts.values()] or [common]
    windows = [_tightest(choice, times) for choice in choices]
    windows = [window for window in windows if window.close is None or window.open <= window.close]
    if not windows:
        _check_order(choices[0], times, clock_times)
    return windows


def _tightest(limits: list[Limit], times: Times) -> Window:
    """Every limit holds: the latest opening, and the earliest deadline."""
    openings, deadlines = (
        [times[limit] for limit in limits if limit in times and limit.closes == closes]
        for closes in (False, True)
    )
    return Window(max(openings, default=Fraction(0)), min(deadlines, default=None))


def _check_order(limits: list[Limit], times: Times, clock_times: bool) -> None:
    opening, deadline = _tightest(limits, times)
    if deadline is not None and deadline < opening:
        cells = {(limit.closes, times.get(limit)): limit.cell for limit in limits}
        start, end = cells[False, opening], cells[True, deadline]
        hint = "; past midnight, write 01:30 as 25:30" if clock_times else ""
        raise end.error(f"the window closes at {end.text}, before it opens at {start.text}{hint}")
