"""The files of Kuroiwa and Beck's collection."""

from pathlib import Path

import numpy as np

from hcp.files.stream import numbers_in
from hcp.problems.graphclear.instance import MOST_NODES, MOST_ROBOTS, Instance, faulty_edge


def read(path: Path) -> Instance:
    with numbers_in(path) as numbers:
        count = numbers.one("the number of nodes", least=1, most=MOST_NODES)
        numbers.one("the number of edges")
        sweep = numbers.many(count, "a node's weight", most=MOST_ROBOTS)
        first = numbers.position
        block = numbers.rows(count, count, "an edge's weight", most=MOST_ROBOTS)
        numbers.end()
        if fault := faulty_edge(block):
            row, column, cause = fault
            raise numbers.error(cause, first + row * count + column)
    return Instance(sweep, block)


def write(instance: Instance) -> str:
    sizes = [len(instance.sweep), np.count_nonzero(instance.block) // 2]
    rows = [sizes, instance.sweep.tolist(), *instance.block.tolist()]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
