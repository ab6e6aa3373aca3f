"""The layout of Dumas and Solomon: titles, then rows of `number x y demand ready due service`."""

import re

import numpy as np

from hcp.errors import InputError
from hcp.files.lines import Line, decimal_mark_of, number_lines
from hcp.files.numbers import Cell, DecimalMark, is_number, parse_amount, parse_number
from hcp.files.tables.headings import split_heading
from hcp.files.units import MINUTE, unit_in_remark, units_named
from hcp.problems.tsptw.formats.distances import Convention, measure, parse_coordinate
from hcp.problems.tsptw.formats.stops import Stops, check_stop_count, parse_window

_WIDTH = 7
_END_ROW = [999, 0, 0, 0, 0, 0, 0]
_HEAD_SEARCHED = 5000  # characters
_HEADINGS = re.compile(
    r"^[^\w\n]*cust\W*no\W+xcoord\W+ycoord\W+demand\W+ready\W*time\W+due\W*date\W+service(.*)",
    re.IGNORECASE | re.MULTILINE,
)
_DUMAS_TITLE = re.compile(
    r"^[^\w\n]*!!\s*n([0-9]{1,4})w[0-9]+\.[0-9]+", re.IGNORECASE | re.MULTILINE
)


def has_column_headings(text: str) -> bool:
    return _HEADINGS.search(text, endpos=_HEAD_SEARCHED) is not None


def has_column_rows(text: str) -> bool:
    widths = [len(line.text.split()) for line in number_lines(text[:_HEAD_SEARCHED])[:2]]
    return widths == [_WIDTH, _WIDTH]


def read_columns_format(
    text: str, convention: Convention | None, decimal: DecimalMark | None
) -> Stops:
    title = _DUMAS_TITLE.search(text, endpos=_HEAD_SEARCHED)
    unit = None
    if headings := _HEADINGS.search(text, endpos=_HEAD_SEARCHED):
        heading = Cell(
            f"service{headings[1]}", f"line {text.count(chr(10), 0, headings.end()) + 1}"
        )
        words, remark = split_heading(heading.text)
        unit = unit_in_remark(remark or " ".join(filter(units_named, words)), heading, "time")
        # Solomon's titles hold numbers too: the fleet's size and capacity.
        text = "\n" * text.count("\n", 0, headings.end()) + text[headings.end() :]
    lines = number_lines(text)
    if not lines:
        raise InputError("there are no stops under the headings")
    mark = decimal or decimal_mark_of(lines)
    end = next((at for at, line in enumerate(lines) if _is_end(line)), None)
    if title and end is None and len(lines) <= int(title[1]):
        raise lines[-1].error(f"the file ends here, before the {title[1]} customers of its title")
    lines, last = lines[:end], lines[-1]
    check_stop_count(len(lines), last.place)

    points, windows, service = [], [], []
    for line in lines:
        cells = line.cells()
        if len(cells) != _WIDTH:
            raise line.error(
                f"expected number, x, y, demand, ready, due and service, not {len(cells)} values"
            )
        number, x, y, _, ready, due, duration = cells
        parse_number(number, "the stop's number", "point")
        points.append([parse_coordinate(x, mark), parse_coordinate(y, mark)])
        windows.append(parse_window(ready, due, mark))
        service.append(parse_amount(duration, "the service time", mark) * (unit or MINUTE).size)
    convention = convention or ("dumas" if title else "exact")
    coordinates = np.array(points)
    cost = measure(coordinates, convention)
    note = "columns taken as number, x, y, demand (not used), ready, due, service"
    notes = [f"{note} ({unit.name}, beside windows in minutes)" if unit else note]
    return Stops(
        cost, windows, service=service, coordinates=coordinates, convention=convention, notes=notes
    )


def _is_end(line: Line) -> bool:
    if not line.text.startswith("999"):
        return False
    cells = [cell for cell in line.cells() if is_number(cell.text)]
    return [parse_number(cell, "a value") for cell in cells] == _END_ROW
