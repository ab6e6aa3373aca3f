"""An instance, and TSPLIB's format for it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from hcp.files.messages import listed, naming
from hcp.files.numbers import Cell
from hcp.files.text import decode, read_bytes
from hcp.files.tsplib import Tsplib, parse_tsplib
from hcp.files.tsplib.weights import matrix_rows
from hcp.model.loading.json_data import from_mapping
from hcp.problems.precedences import cycle_in
from hcp.problems.routing import sections

SUFFIX = ".sop"
PRECEDES = -1


class Instance(NamedTuple):
    cost: np.ndarray  # `cost[i, j] == PRECEDES` says that j must come before i


def read(path: str | Path) -> Instance:
    with naming(path):
        file = parse_tsplib(decode(read_bytes(path)).content)
        if "DEMAND" in file.sections:
            raise file.value("DEMAND_SECTION").error("sop has no demands; try mpdtsp or cvrp")
        return Instance(read_costs(file))


def from_python(source: object) -> Instance:
    return Instance(*from_mapping(source, Instance))


def read_costs(file: Tsplib) -> np.ndarray:
    file.choice("TYPE", ["SOP"], default="SOP")
    file.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX"], default="FULL_MATRIX")
    count = sections.keyword(file, "DIMENSION", 2, sections.MOST_NODES)
    if (lines := file.section("EDGE_WEIGHT")) and lines[0].text == str(count):
        del lines[0]  # the dimension again, which must not make up for a missing cost
    numbers = sections.plain_numbers(file, "EDGE_WEIGHT")
    if len(numbers) == count**2 + 1 and numbers[0] == count:
        numbers = numbers[1:]
    if len(numbers) != count**2 or not sections.is_within(numbers, PRECEDES):
        numbers = np.array(
            [
                0 if row == column else sections.whole(Cell(*cell), "a cost", PRECEDES)
                for row, cells in enumerate(matrix_rows(file, count))
                for column, cell in enumerate(zip(*cells, strict=True))
            ]
        )
    cost = numbers.reshape(count, count)
    np.fill_diagonal(cost, 0)
    refuse_cycles(stated_precedences(cost), file.value("EDGE_WEIGHT_SECTION"))
    return cost


def stated_precedences(cost: np.ndarray) -> np.ndarray:
    """With the first node before all the others, and the last after them."""
    before = cost.T == PRECEDES
    before[0, :] = before[:, -1] = True
    np.fill_diagonal(before, False)
    return before


def refuse_cycles(before: np.ndarray, section: Cell) -> None:
    rank = before.sum(axis=0)  # it rises along every precedence of a closure, as most files are
    if (before & (rank[:, None] >= rank)).any() and (cycle := cycle_in(before)):
        nodes = listed(str(node + 1) for node in cycle)
        raise section.error(
            f"these nodes, counted from 1, must each come before the next, in a cycle: {nodes}"
        )


def write(instance: Instance) -> str:
    return "\n".join([*cost_lines(instance.cost), "EOF", ""])


def cost_lines(cost: np.ndarray) -> list[str]:
    lines = ["TYPE: SOP", f"DIMENSION: {len(cost)}", *sections.matrix_lines(cost)]
    lines.insert(-len(cost), str(len(cost)))
    return lines
