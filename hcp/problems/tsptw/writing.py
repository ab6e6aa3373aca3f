"""Writing an instance: in the matrix format where that can hold it, else as TSPLIB."""

from collections.abc import Iterable, Iterator

import numpy as np

from hcp.errors import InputError
from hcp.files.numbers import format_units
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance


def write(instance: Instance) -> str:
    count = len(instance.open)
    service = np.zeros(count, np.int64) if instance.service is None else instance.service
    if (instance.travel != instance.cost + service[:, None])[~np.eye(count, dtype=bool)].any():
        raise InputError("no file format holds travel times that differ from the costs")
    matrix = list(_lines(instance.cost, instance.places))
    windows = list(_lines(np.column_stack([instance.open, instance.close]), instance.places))
    if instance.depot == 0 and not service.any():
        return "\n".join([str(count), *matrix, *windows, ""])
    lines = [
        "TYPE : TSPTW",
        f"DIMENSION : {count}",
        "EDGE_WEIGHT_TYPE : EXPLICIT",
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX",
        "EDGE_WEIGHT_SECTION",
        *matrix,
        "TIME_WINDOW_SECTION",
        *_by_node(windows),
        "SERVICE_TIME_SECTION",
        *_by_node(_lines(service[:, None], instance.places)),
        f"DEPOT_SECTION\n{instance.depot + 1}\n-1\nEOF\n",
    ]
    return "\n".join(lines)


def _lines(table: np.ndarray, places: int) -> Iterator[str]:
    for row in table.tolist():
        yield " ".join("inf" if x == NO_DEADLINE else format_units(x, places) for x in row)


def _by_node(lines: Iterable[str]) -> list[str]:
    return [f"{node} {line}" for node, line in enumerate(lines, start=1)]
