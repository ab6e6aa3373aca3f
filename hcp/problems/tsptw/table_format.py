"""A table with a stop in each row, from a spreadsheet or a data frame."""

import re
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from hcp.files.clock import is_clock, minutes_in, parse_clocks, parse_duration
from hcp.files.headings import Vocabulary
from hcp.files.labelled import Namings, match_labels, parse_matrix
from hcp.files.matrices import Decimals
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, is_infinite, parse_amount
from hcp.files.tables import Table
from hcp.problems.tsptw.distances import (
    Convention,
    great_circles,
    parse_coordinate,
    straight_lines,
    to_costs,
)
from hcp.problems.tsptw.stops import Stops, Window, check_stop_count

VOCABULARY = Vocabulary(
    {
        "name": "name names stopname customername locationname label title",
        "id": "id stop stops stopid node no number custno customer customerid client location "
        "site place address city",
        "x": "x xcoord xcoordinate coordx easting",
        "y": "y ycoord ycoordinate coordy northing",
        "latitude": "lat latitude",
        "longitude": "lon lng long longitude",
        "open": "open opens opening opentime openingtime opensat ready readytime earliest "
        "earliesttime earliestarrival start starttime from windowstart windowopen twstart twopen "
        "twearly timewindowstart notbefore earlieststart begin timefrom openfrom",
        "close": "close closes closing closetime closingtime closesat due duedate duetime deadline "
        "latest latesttime latestarrival end endtime to until windowend windowclose twend twclose "
        "twlate timewindowend notafter lateststart dueby timeto openuntil",
        "window": "window timewindow hours openinghours",
        "service": "service servicetime servicetimes serviceduration duration stoptime dwell "
        "dwelltime",
    }
)
_NUMERIC = ("x", "y", "latitude", "longitude", "open", "close", "service")
_BLANK = ("", "-", "–", "—", "any", "anytime", "any time", "none")
_CLOCK_WITHOUT_COLON = re.compile(r"(0[1-9])[.,]?([0-5][0-9])")
_RANGE = re.compile(r"(.+?)\s*(?:[–—]|\.\.| to |(?<![eE])-)\s*([^-]+)", re.IGNORECASE)

MatrixSource = Callable[[Namings], Decimals]


def read_table_format(
    table: Table,
    matrix: MatrixSource | None,
    convention: Convention | None,
    decimal: DecimalMark | None,
) -> Stops:
    """The costs come from `matrix`, else from a column for each stop, else from coordinates."""
    notes = table.drop_totals()
    check_stop_count(len(table.rows), table.headings.place)
    table.check_rows()
    mark = decimal or table.decimal_mark(_NUMERIC)
    windows, clock_times = _windows(table, mark)
    coordinates, on_globe = _coordinates(table, mark)

    namings = namings_of(table)
    legs = None if matrix else match_labels(table.headings.fields, namings)
    if matrix:
        cost, convention = matrix(namings), None
    elif legs:
        table.check_rows(legs)
        cost, convention = parse_matrix(table.rows, legs, table.separator, decimal), None
    elif coordinates is not None:
        convention = convention or "exact"
        cost = to_costs((great_circles if on_globe else straight_lines)(coordinates), convention)
    else:
        raise table.headings.error(
            "there are no columns x and y, nor latitude and longitude; "
            "add them, or give the travel times by --set matrix=FILE"
        )
    return Stops(
        cost,
        windows,
        service=_service_times(table, clock_times, mark),
        names=table.names(),
        coordinates=coordinates,
        convention=convention,
        kilometres=on_globe and convention is not None,
        clock_times=clock_times,
        notes=notes + table.unused_note(("open", "service"), used=legs or ()),
    )


def namings_of(table: Table) -> Namings:
    return [table.labels("name"), table.labels("id")]


def _coordinates(table: Table, mark: DecimalMark | None) -> tuple[np.ndarray | None, bool]:
    on_globe = not ("x" in table or "y" in table)
    keys = ("longitude", "latitude") if on_globe else ("x", "y")
    if not any(key in table for key in keys):
        return None, False
    for key in keys:
        table.require(key, key)
    points = np.array([[parse_coordinate(cell, mark) for cell in table.cells(k)] for k in keys]).T
    if on_globe:
        for row, axis in np.argwhere(np.abs(points) > (360, 90)):
            cell = table.cells(keys[axis])[row]
            raise cell.error(f"there is no {keys[axis]} {cell.text}")
    return points, on_globe


def _windows(table: Table, mark: DecimalMark | None) -> tuple[list[Window], bool]:
    """The windows, and whether they were given as clock times."""
    opening, closing = _window_cells(table)
    given = [cell for cell in opening if not _is_blank(cell) and cell.text != "0"]
    given += [cell for cell in closing if not _is_blank(cell) and not is_infinite(cell.text)]
    if clock_times := any(is_clock(cell.text) for cell in given):
        times = dict(zip(given, parse_clocks(given), strict=True))
    else:
        times = {cell: _plain_time(cell, mark) for cell in given}

    windows = []
    for start, end in zip(opening, closing, strict=True):
        window = Window(times.get(start, Fraction(0)), times.get(end))
        if window.close is not None and window.close < window.open:
            hint = "; past midnight, write 01:30 as 25:30" if clock_times else ""
            raise end.error(
                f"the window closes at {end.text}, before it opens at {start.text}{hint}"
            )
        windows.append(window)
    return windows, clock_times


def _plain_time(cell: Cell, mark: DecimalMark | None) -> Fraction:
    if match := _CLOCK_WITHOUT_COLON.fullmatch(cell.text):
        raise cell.error(
            f"{cell.text} may be a clock time or a number; "
            f"write {match[1]}:{match[2]}, or leave out the leading zero"
        )
    return parse_amount(cell, "a window's time", mark)


def _window_cells(table: Table) -> tuple[list[Cell], list[Cell]]:
    if "close" in table or "window" not in table:
        table.require("close", "close, for the deadlines")
        return table.cells("open"), table.cells("close")
    opening, closing = [], []
    for cell in table.cells("window"):
        match = _RANGE.fullmatch(cell.text[:200])
        if not match and not _is_blank(cell):
            raise cell.error(f"expected a window such as 08:00-09:30, not {quoted(cell.text)}")
        opening.append(Cell(match[1] if match else "", cell.place))
        closing.append(Cell(match[2] if match else "", cell.place))
    return opening, closing


def _service_times(table: Table, clock_times: bool, mark: DecimalMark | None) -> list[Fraction]:
    """In the unit of the windows, which is minutes unless their heading names another."""
    named = None if clock_times else minutes_in(table.unit("close") or table.unit("window"))
    own = minutes_in(table.unit("service"))
    unit = named or (Fraction(1) if clock_times else own) or Fraction(1)
    times = []
    for cell in table.cells("service"):
        if _is_blank(cell):
            times.append(Fraction(0))
        elif (minutes := parse_duration(cell, "the service time", mark)) is not None:
            times.append(minutes / unit)
        else:
            times.append(parse_amount(cell, "the service time", mark) * (own or unit) / unit)
    return times


def _is_blank(cell: Cell) -> bool:
    return cell.text.lower() in _BLANK
