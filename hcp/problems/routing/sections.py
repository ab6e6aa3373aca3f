"""Whole numbers from a TSPLIB file: quickly where they are plain, else cell by cell."""

from collections.abc import Iterable

import numpy as np

from hcp.errors import InputError
from hcp.files.messages import quoted
from hcp.files.numbers import Cell, parse_whole
from hcp.files.tsplib import Tsplib

MOST_NODES = 2_000
LARGEST = 10**8


def whole(cell: Cell, what: str, least: int = 0, most: int = LARGEST) -> int:
    if not least <= (number := parse_whole(cell, what)) <= most:
        raise cell.error(f"{what} must be {least:,} to {most:,}, not {quoted(cell.text)}")
    return number


def keyword(file: Tsplib, name: str, least: int = 0, most: int = LARGEST) -> int:
    return whole(file.value(name), name, least, most)


def plain_numbers(file: Tsplib, section: str) -> np.ndarray:
    """All of a section's numbers, or none if any is written in another way than 12 or -12."""
    text = " " + " ".join(line.text for line in file.section(section)).replace("\t", " ")
    is_plain = not text.encode(errors="replace").translate(None, b"0123456789 -")
    if not is_plain or text.count("-") != text.count(" -") or "- " in text + " " or text == " ":
        return np.zeros(0, np.int64)
    return np.fromstring(text, np.int64, sep=" ")


def node_values(
    file: Tsplib, section: str, count: int, width: int, what: str, least: int = 0
) -> np.ndarray:
    """A row for each node, from lines that start with the node's number."""
    numbers = plain_numbers(file, section)
    if len(numbers) == count * (width + 1) and len(file.section(section)) == count:
        rows = numbers.reshape(count, width + 1)
        nodes = [line.text.split(maxsplit=1)[0] for line in file.section(section)]
        is_in_order = (
            nodes == [str(node + 1) for node in range(count)] == list(map(str, rows[:, 0]))
        )
        if is_in_order and is_within(rows[:, 1:], least):
            return rows[:, 1:].copy()
    cells = file.by_node(section, count, width)
    return np.array([[whole(cell, what, least) for cell in row] for row in cells], np.int64)


def is_within(numbers: np.ndarray, least: int) -> bool:
    return bool(numbers.min(initial=least) >= least and numbers.max(initial=0) <= LARGEST)


def node_count(matrix: np.ndarray, least: int) -> int:
    if not least <= (count := len(matrix) if np.ndim(matrix) else 0) <= MOST_NODES:
        raise InputError(f"there must be {least} to {MOST_NODES:,} nodes, not {count:,}")
    return count


def matrix_lines(matrix: np.ndarray) -> list[str]:
    head = ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
    return [*head, *(" ".join(map(str, row)) for row in matrix.tolist())]


def node_lines(section: str, rows: Iterable[Iterable[object]]) -> list[str]:
    lines = (" ".join(map(str, [node, *row])) for node, row in enumerate(rows, start=1))
    return [f"{section}_SECTION", *lines]
