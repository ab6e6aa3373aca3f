"""The plain format: n, an n × n matrix of travel times, and n windows."""

import numpy as np

from hcp.errors import InputError
from hcp.files.legs.cells import Legs, parse_legs, parse_rows
from hcp.files.lines import Line, decimal_mark_of, number_lines, regroup
from hcp.files.messages import counted
from hcp.files.numbers import DecimalMark, parse_whole, readings
from hcp.problems.tsptw.formats.distances import parse_coordinate
from hcp.problems.tsptw.formats.stops import Stops, Window, check_stop_count, parse_window


def read_matrix_format(text: str, decimal: DecimalMark | None) -> Stops:
    lines = number_lines(text)
    if not lines:
        raise InputError("found neither a matrix nor a table of stops in this file")
    count = parse_whole(lines[0].cells()[0], "the number of stops")
    mark = decimal or decimal_mark_of(lines)
    widths = [1] + [count] * count + [2] * count if 2 <= count <= 10**5 else [1]
    head, *lines = regroup(lines, widths) or regroup(lines, [*widths, count, count]) or lines
    if len(head.text.split()) > 1:
        raise head.error("expected the number of stops alone on this line, or a table's headings")
    check_stop_count(count, head.place)

    last = lines[-1] if lines else head
    for row, line in enumerate(lines[:count]):
        # In a bare matrix that is a failed computation, and not somebody's empty cell.
        if "nan" in line.text.lower() and _has_nan_off_diagonal(line, row):
            raise line.error("a travel time must be a number, not 'nan'; write inf for no road")
    legs, height = _triangle(lines, count, mark) or (_square(text, lines, count, mark, last), count)
    windows = [_window(line, mark) for line in lines[height : height + count]]
    _check_complete(len(windows), count, "windows", last)
    coordinates = _coordinates(lines[height + count :], count, mark)
    return Stops(
        legs.values, windows, coordinates=coordinates, notes=list(legs.notes), closed=legs.closed
    )


def _has_nan_off_diagonal(line: Line, row: int) -> bool:
    fields = line.text.lower().split()
    return any(field.strip("+-") == "nan" for field in fields[:row] + fields[row + 1 :])


def _square(text: str, lines: list[Line], count: int, mark: DecimalMark | None, last: Line) -> Legs:
    lines = lines[:count]
    rows = [line.text.split() for line in lines]
    if any(len(row) < count for row in rows):
        rows = _with_empty_cells(text, lines, count) or rows
    for line, row in zip(lines, rows, strict=True):
        if len(row) != count:
            raise line.error(f"this row of the matrix has {len(row)} of {count} travel times")
    places = [[line.place] * count for line in lines]
    _check_complete(len(rows), count, "rows of the matrix", last)
    legs = parse_rows(zip(map(list, rows), places, strict=True), mark)
    if legs.closed is None:
        return legs
    return _from_cells(np.array(rows, object), np.array(places, object), mark)  # it may be mirrored


def _with_empty_cells(text: str, lines: list[Line], count: int) -> list[list[str]] | None:
    """The rows, if one separator parts each into the same number of cells."""
    written = text.split("\n")
    for separator in ";|\t,":
        rows = [
            [cell.strip('" \t') for cell in written[line.number - 1].split("#")[0].split(separator)]
            for line in lines
        ]
        if all(len(row) == len(rows[0]) >= count and not any(row[count:]) for row in rows):
            return [row[:count] for row in rows]
    return None


def _from_cells(texts: np.ndarray, places: np.ndarray, mark: DecimalMark | None) -> Legs:
    return parse_legs(texts, places, ";" if mark is None else " ", mark)


def _triangle(lines: list[Line], count: int, mark: DecimalMark | None) -> tuple[Legs, int] | None:
    """The legs and their number of lines, if the rows grow or shrink by one value."""
    height = len(lines) - count
    if count < 3 or height not in (count - 1, count):
        return None
    widths = [len(line.text.split()) for line in lines[:height]]
    is_lower = widths == list(range(1, height + 1))
    if not is_lower and widths != list(range(height, 0, -1)):
        return None
    texts, places = np.full((2, count, count), "", dtype=object)
    for at, (line, width) in enumerate(zip(lines, widths, strict=False)):
        cells = (
            (at + count - height, slice(width)) if is_lower else (at, slice(count - width, None))
        )
        texts[cells], places[cells] = line.text.split(), line.place
    edge = [line.text.split()[-1 if is_lower else 0] for line in lines[:height]]
    if all(readings(text)[:1] == [0] for text in edge) != (height == count):
        return None  # zeros show a diagonal, and then a line is missing or spare
    return _from_cells(texts, places, mark), height


def _check_complete(found: int, count: int, things: str, last: Line) -> None:
    if found < count:
        raise last.error(f"the file ends here, and {count - found} of {count} {things} are missing")


def _window(line: Line, mark: DecimalMark | None) -> Window:
    cells = line.cells()
    if len(cells) != 2:
        raise line.error(f"expected a window, open and close, not {counted(len(cells), 'value')}")
    return parse_window(cells[0], cells[1], mark)


def _coordinates(lines: list[Line], count: int, mark: DecimalMark | None) -> np.ndarray | None:
    """The paper's generator adds a row of x and a row of y."""
    if lines and lines[-1].text.upper() == "EOF":
        lines = lines[:-1]
    if not lines:
        return None
    if [len(line.text.split()) for line in lines] != [count, count]:
        raise lines[0].error(f"the file goes on after the {count} windows")
    return np.array([[parse_coordinate(cell, mark) for cell in line.cells()] for line in lines]).T
