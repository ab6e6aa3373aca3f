"""Writing an instance: in the matrix format where that can hold it, else as TSPLIB."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from hcp.errors import InputError
from hcp.files.numbers import format_units, places_of
from hcp.problems.tsptw.formats.distances import Roots
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance, exact_numbers
from hcp.problems.tsptw.precision.exact import Legs

_MOST_PLACES = 60
_ENDLESS_PLACES = 30  # of a number whose decimals go on, such as a third
_TWO_MATRICES = "no file format holds travel times that differ from the costs"

Lines = tuple[list[str], list[str], list[str]]  # of the matrix, the windows and the services


def write(instance: Instance) -> str:
    count = len(instance.open)
    _check_writable(instance)
    matrix, windows, service = _exact_lines(instance) or _integer_lines(instance)
    if instance.closed is not None:
        matrix = [
            " ".join(np.where(closed, "inf", row.split()))
            for row, closed in zip(matrix, instance.closed, strict=True)
        ]
    if instance.depot == 0 and set(service) == {"0"}:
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
        *_by_node(service),
        f"DEPOT_SECTION\n{instance.depot + 1}\n-1\nEOF\n",
    ]
    return "\n".join(lines)


def _check_writable(instance: Instance) -> None:
    beyond = {
        "several windows for one stop": instance.breaks is not None and len(instance.breaks),
        "an end other than the depot": instance.end != "depot",
        f"the objective {instance.objective}": instance.objective != "travel",
    }
    for what in filter(beyond.get, beyond):
        raise InputError(f"the files that hcp writes cannot hold {what}")


def _integer_lines(instance: Instance) -> Lines:
    count, places = len(instance.open), instance.places
    service = np.zeros(count, np.int64) if instance.service is None else instance.service
    unused = np.eye(count, dtype=bool) | (False if instance.closed is None else instance.closed)
    if (instance.travel != instance.cost + service[:, None])[~unused].any():
        raise InputError(_TWO_MATRICES)
    tables = instance.cost, np.column_stack([instance.open, instance.close]), service[:, None]
    matrix, windows, services = (list(_lines(table, places)) for table in tables)
    return matrix, windows, services


def _exact_lines(instance: Instance) -> Lines | None:
    if not (exact := exact_numbers(instance)):
        return None
    if not np.array_equal(exact.cost.floats(), exact.journey.floats()):
        raise InputError(_TWO_MATRICES)
    return (
        [" ".join(row) for row in _legs(exact.cost)],
        [" ".join(map(_text, window)) for window in exact.windows],
        [_text(time) for time in exact.service],
    )


def _legs(legs: Legs) -> Iterator[Iterable[str]]:
    """A square root is written as far as a float goes."""
    for origin, row in enumerate(legs.floats()):
        if isinstance(legs.entries, Roots):
            yield (np.format_float_positional(leg, trim="-") for leg in row)
        else:
            yield (_text(legs.between(origin, stop)[0]) for stop in range(len(row)))


def _text(number: Fraction | None) -> str:
    if number is None:
        return "inf"
    places = places_of([number], _MOST_PLACES)
    places = _ENDLESS_PLACES if places > _MOST_PLACES else places
    return format_units(round(number * 10**places), places)


def _lines(table: np.ndarray, places: int) -> Iterator[str]:
    for row in table.tolist():
        yield " ".join("inf" if x == NO_DEADLINE else format_units(x, places) for x in row)


def _by_node(lines: Iterable[str]) -> list[str]:
    return [f"{node} {line}" for node, line in enumerate(lines, start=1)]
