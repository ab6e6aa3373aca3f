"""Writing an instance in the plain matrix format."""

import numpy as np

from hcp.errors import InputError
from hcp.files.numbers import format_units
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance


def write(instance: Instance) -> str:
    if instance.depot != 0 or not np.array_equal(instance.cost, instance.travel):
        raise InputError("the matrix format needs the depot first, and times that equal the costs")

    def line(numbers: list[int]) -> str:
        return " ".join(
            "inf" if number == NO_DEADLINE else format_units(number, instance.places)
            for number in numbers
        )

    windows = np.column_stack([instance.open, instance.close])
    rows = [*instance.cost.tolist(), *windows.tolist()]
    return "\n".join([str(len(windows)), *map(line, rows)]) + "\n"
