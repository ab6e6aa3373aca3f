"""The files of Solomon's and Cordeau's collections, as adapted for orienteering."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hcp.errors import InputError
from hcp.files.lines import Line, decimal_mark_of, number_lines
from hcp.files.messages import counted, naming
from hcp.files.numbers import format_units, parse_number
from hcp.files.text import decode, read_bytes
from hcp.model.loading.json_data import from_mapping
from hcp.problems.optw.instance import (
    LARGEST_COORDINATE,
    MOST_PROFIT,
    Instance,
    check_decimals,
    truncated_distances,
)
from hcp.problems.routing.sections import LARGEST, MOST_NODES, whole

SUFFIX = ".txt"
_COLUMNS = ("the id", "x", "y", "the service time", "the profit", "the opening", "the closing")
_STATED = re.compile(r"^\W*#\s*decimals\W+([0-9]+)", re.IGNORECASE | re.MULTILINE)
_NAMES = {re.compile(r"pr[0-9]{2}\b"): 2, re.compile(r"(c|r|rc)[0-9]{3}\b"): 1}
_PLAIN = re.compile(r"[-0-9. \t]*")


class Columns(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    service: np.ndarray
    profit: np.ndarray
    open: np.ndarray
    close: np.ndarray


def read(path: str | Path, *, decimals: int | None = None) -> Instance:
    """`decimals` is the number of places to which distances are truncated."""
    with naming(path):
        text = decode(read_bytes(path)).content
        lines = _node_lines(number_lines(text))
        ids, *values = _table(lines).T
        for row in np.flatnonzero(ids != np.arange(len(lines)))[:1]:
            raise lines[row].error(f"this row must have the id {row}, not {ids[row]:g}")
        columns = Columns(*values)
        if decimals is None:
            decimals = _usual_decimals(text, Path(path).name, columns)
        return _instance(columns, decimals, lambda row: lines[row].place)


def from_python(source: object, *, decimals: int | None = None) -> Instance:
    columns = Columns(*(np.array(column, np.float64) for column in from_mapping(source, Columns)))
    shape = columns.x.shape
    if {c.shape for c in columns} != {shape} or len(shape) != 1 or not 0 < shape[0] <= MOST_NODES:
        raise InputError(f"the columns must be equally long, with 1 to {MOST_NODES:,} rows")
    decimals = _usual_decimals("", "", columns) if decimals is None else decimals
    return _instance(columns, decimals, lambda row: f"row {row}")


def _node_lines(lines: list[Line]) -> list[Line]:
    if not lines:
        raise InputError("this file holds no numbers")
    header = lines[0].cells()
    if not 3 <= len(header) < len(_COLUMNS):
        raise lines[0].error("expected a header such as '4 10 100 1', for 100 customers")
    customers = whole(header[2], "the number of customers", most=MOST_NODES - 1)
    has_second_header = len(lines) > 1 and len(lines[1].cells()) < len(_COLUMNS)
    rows = lines[1 + has_second_header :]
    if len(rows) != customers + 1:
        cause = f"the depot and {counted(customers, 'customer')} need {customers + 1} rows"
        raise lines[0].error(f"{cause}, but the file has {len(rows)}")
    return rows


def _table(lines: list[Line]) -> np.ndarray:
    """The first five numbers of each row, and its last two."""
    rows = [line.text.split() for line in lines]
    # A row's seventh number counts those between it and the window, where the file keeps to that.
    is_odd = [len(row) < 9 or row[6] != str(len(row) - 9) for row in rows]
    is_counted = 2 * sum(is_odd) < len(rows)
    for line, row, odd in zip(lines, rows, is_odd, strict=True):
        is_cut = odd and is_counted and len(row) > 6 and row[6].isdecimal()
        if len(row) < len(_COLUMNS) or is_cut:
            raise line.error(
                f"expected 'id x y service profit … open close' as in the other rows, "
                f"not {counted(len(row), 'number')}"
            )
    if all(_PLAIN.fullmatch(line.text) for line in lines):
        with suppress(ValueError):
            return np.array([row[:5] + row[-2:] for row in rows], np.float64)
    mark, table = decimal_mark_of(lines), []
    for cells in (line.cells() for line in lines):
        named = zip(cells[:5] + cells[-2:], _COLUMNS, strict=True)
        table.append([parse_number(cell, what, mark) for cell, what in named])
    return np.clip(np.array(table, object), -1e300, 1e300).astype(np.float64)


def _usual_decimals(text: str, name: str, columns: Columns) -> int:
    """Cordeau's files have two, and unlike Solomon's their coordinates are not whole."""
    if stated := _STATED.search(text):
        return int(stated[1][:9])
    by_name = (decimals for pattern, decimals in _NAMES.items() if pattern.match(name.lower()))
    return next(by_name, 2 if (np.append(columns.x, columns.y) % 1).any() else 1)


def _instance(columns: Columns, decimals: int, place: Callable[[int], str]) -> Instance:
    def require(is_right: np.ndarray, cause: str) -> None:
        if not is_right.all():
            raise InputError(f"{place(int(is_right.argmin()))}: {cause}")

    def in_units(values: np.ndarray, what: str, scale: int, most: int, rule: str) -> np.ndarray:
        require((values >= 0) & (values <= most / scale), f"{what} must be 0 to {most // scale:,}")
        require((units := np.rint(values * scale)) / scale == values, f"{what} {rule}")
        return units.astype(np.int64)

    check_decimals(decimals)
    points, places = np.column_stack([columns.x, columns.y]), counted(decimals, "decimal")
    is_near = (np.abs(points) <= LARGEST_COORDINATE).all(axis=1)
    require(is_near, f"a coordinate must be within {LARGEST_COORDINATE:,} of 0")
    too_fine = f"has more than the distances' {places}; --set decimals changes that"
    service, opening, closing = (
        in_units(columns[at], _COLUMNS[at + 1], 10**decimals, LARGEST, too_fine) for at in (2, 4, 5)
    )
    profit = in_units(columns.profit, "the profit", 1, MOST_PROFIT, "must be a whole number")
    require(opening <= closing, "the window closes before it opens")
    distance = truncated_distances(points, decimals)
    note = f"distances are truncated to {places}; --set decimals changes that"
    return Instance(points, distance, service, profit, opening, closing, decimals, (note,))


def write(instance: Instance) -> str:
    lines = [f"4 1 {len(instance.profit) - 1} 1", "0 0"]
    for row, (x, y) in enumerate(instance.points.astype(float).tolist()):
        service, opening, closing = (
            format_units(times[row], instance.decimals)
            for times in (instance.service, instance.open, instance.close)
        )
        lines.append(f"{row} {x} {y} {service} {instance.profit[row]} 0 0 {opening} {closing}")
    return "\n".join([*lines, f"# decimals: {instance.decimals}", ""])
