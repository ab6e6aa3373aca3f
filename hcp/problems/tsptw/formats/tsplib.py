"""TSPLIB files of `TYPE : TSPTW`, as LKH-3 reads them. Nodes count from 1."""

import re
from collections.abc import Callable
from fractions import Fraction
from itertools import islice

import numpy as np

from hcp.errors import InputError
from hcp.files.lines import decimal_mark_of
from hcp.files.matrices import Decimals, parse_row, stack
from hcp.files.messages import listed, quoted
from hcp.files.numbers import Cell, DecimalMark, parse_amount, parse_whole
from hcp.files.tsplib import Tsplib, parse_tsplib
from hcp.problems.tsptw.formats.distances import Convention, measure, parse_coordinate
from hcp.problems.tsptw.formats.stops import Stops, check_stop_count, parse_window

_HEAD_SEARCHED = 20_000  # characters
_SIGN = re.compile(r"^[^\w\n]*([A-Z_]+_SECTION|EDGE_WEIGHT_TYPE)\b", re.IGNORECASE | re.MULTILINE)
_CONVENTIONS: dict[str, Convention] = {
    "EUC_2D": "rounded",
    "CEIL_2D": "ceiling",
    "FLOOR_2D": "truncated",
    "EXACT_2D": "exact",
}
# The columns that each layout gives for a row. By columns, a triangle is its mirror image by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, count: range(count),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda row, count: range(row + 1, count)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda row, count: range(row)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda row, count: range(row, count)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda row, count: range(row + 1)),
}
_SECTIONS = ("EDGE_WEIGHT", "NODE_COORD", "DISPLAY_DATA", "TIME_WINDOW", "SERVICE_TIME", "DEPOT")
_LIMITS = ("CAPACITY", "DISTANCE", "VEHICLES", "SALESMEN")


def is_tsplib(text: str) -> bool:
    return _SIGN.search(text, endpos=_HEAD_SEARCHED) is not None


def read_tsplib_format(
    text: str, convention: Convention | None, decimal: DecimalMark | None
) -> Stops:
    file = parse_tsplib(text)
    _choice(file, "TYPE", ["TSPTW"], default="TSPTW")
    count = parse_whole(file.value("DIMENSION"), "DIMENSION")
    check_stop_count(count, file.value("DIMENSION").place)
    mark = decimal or decimal_mark_of(line for lines in file.sections.values() for line in lines)

    default = "EXPLICIT" if "EDGE_WEIGHT" in file.sections else None
    kind = _choice(file, "EDGE_WEIGHT_TYPE", ["EXPLICIT", *_CONVENTIONS], default)
    coordinates = None
    if kind == "EXPLICIT":
        cost, convention = _explicit_costs(file, count, mark), None
        if section := next((s for s in ("NODE_COORD", "DISPLAY_DATA") if s in file.sections), None):
            coordinates = _coordinates(file, section, count, mark)
    else:
        coordinates = _coordinates(file, "NODE_COORD", count, mark)
        # LKH scales before it rounds, to keep decimals; exact distances keep them all.
        scaled = "SCALE" in file.values and parse_whole(file.value("SCALE"), "SCALE") > 1
        convention = convention or ("exact" if scaled else _CONVENTIONS[kind])
        cost = measure(coordinates, convention)
    unused = [f"{name}_SECTION" for name in file.sections if name not in _SECTIONS]
    unused += [keyword for keyword in _LIMITS if keyword in file.values]
    if "SERVICE_TIME" in file.sections and "SERVICE_TIME" in file.values:
        unused.append("SERVICE_TIME, as there is a SERVICE_TIME_SECTION")
    return Stops(
        cost,
        [parse_window(a, b, mark) for a, b in _by_node(file, "TIME_WINDOW", count, width=2)],
        service=_service_times(file, count, mark),
        depot=_depot(file, count),
        coordinates=coordinates,
        convention=convention,
        notes=[f"not used: {listed(unused)}"] if unused else [],
    )


def _choice(file: Tsplib, keyword: str, choices: list[str], default: str | None) -> str:
    if default and keyword not in file.values:
        return default
    cell = file.value(keyword)
    if cell.text.upper() not in choices:
        raise cell.error(f"{keyword} must be {' or '.join(choices)}, not {quoted(cell.text)}")
    return cell.text.upper()


def _explicit_costs(file: Tsplib, count: int, mark: DecimalMark | None) -> Decimals:
    layout = _choice(file, "EDGE_WEIGHT_FORMAT", list(_LAYOUTS), default="FULL_MATRIX")
    spans = [_LAYOUTS[layout](row, count) for row in range(count)]
    lines = file.section("EDGE_WEIGHT")
    found, needed = sum(len(line.text.split()) for line in lines), sum(map(len, spans))
    if found != needed:
        raise file.value("EDGE_WEIGHT_SECTION").error(
            f"this section has {found:,} numbers, but {layout} at DIMENSION {count} has {needed:,}"
        )
    fields = (field for line in lines for field in line.text.split())
    places = (place for line in lines for place in [line.place] * len(line.text.split()))
    rows = []
    for row, span in enumerate(spans):
        texts, where = ["0"] * count, [""] * count
        texts[span.start : span.stop] = islice(fields, len(span))
        where[span.start : span.stop] = islice(places, len(span))
        rows.append(parse_row(texts, where, mark, diagonal=row))
    cost = stack(rows)
    if layout == "FULL_MATRIX":
        return cost
    i, j = np.indices((count, count))
    given = (i < j) == (count - 1 in spans[0])
    return cost[np.where(given, i, j), np.where(given, j, i)]


def _by_node(file: Tsplib, section: str, count: int, width: int) -> list[list[Cell]]:
    """The values of a section whose lines each start with a node, in the order of the nodes."""
    values: dict[int, list[Cell]] = {}
    for line in file.section(section):
        if line.text == "-1":
            break
        number, *cells = line.cells()
        if len(cells) != width:
            raise line.error(
                f"expected {width + 1} numbers in {section}_SECTION: node, then values"
            )
        if values.setdefault(_node(number, count), cells) is not cells:
            raise line.error(f"node {number.text} appears twice in {section}_SECTION")
    if missing := [str(row + 1) for row in range(count) if row not in values]:
        raise file.value(f"{section}_SECTION").error(f"this section lacks node {listed(missing)}")
    return [values[row] for row in range(count)]


def _node(cell: Cell, count: int) -> int:
    node = parse_whole(cell, "a node")
    if not 1 <= node <= count:
        raise cell.error(f"there is no node {cell.text}: the nodes are 1 to {count}")
    return node - 1


def _coordinates(file: Tsplib, section: str, count: int, mark: DecimalMark | None) -> np.ndarray:
    rows = _by_node(file, section, count, width=2)
    return np.array([[parse_coordinate(cell, mark) for cell in row] for row in rows])


def _service_times(file: Tsplib, count: int, mark: DecimalMark | None) -> list[Fraction] | None:
    if "SERVICE_TIME" in file.sections:
        rows = _by_node(file, "SERVICE_TIME", count, width=1)
        return [parse_amount(cell, "the service time", mark) for (cell,) in rows]
    if "SERVICE_TIME" not in file.values:
        return None
    time, depot = parse_amount(file.value("SERVICE_TIME"), "SERVICE_TIME"), _depot(file, count)
    return [time * (row != depot) for row in range(count)]


def _depot(file: Tsplib, count: int) -> int:
    lines = file.sections.get("DEPOT", [])
    depots = [cell for line in lines for cell in line.cells() if cell.text != "-1"]
    if len(depots) > 1:
        raise InputError(f"{depots[1].place}: a tour has one depot, and this is a second")
    cell = depots[0] if depots else file.values.get("DEPOT")
    return _node(cell, count) if cell else 0
