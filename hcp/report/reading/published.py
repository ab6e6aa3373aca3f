"""Figures from the literature, to be shown beside the measured ones."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields

from hcp.errors import InputError


@dataclass(frozen=True)
class Published:
    """A method's figures on a set. A figure that the source does not give is NaN."""

    set: str
    method: str
    source: str
    time_limit: float
    instances: float
    solved: float
    proved: float
    objective: float
    seconds: float | str  # text where the source says "<60" or "t.o."


def check_published(rows: Iterable[Mapping[str, object]], place: str) -> list[Published]:
    """Read the rows of a CSV file, as `csv.DictReader` gives them."""
    return [_row(row, f"{place}:{line}") for line, row in enumerate(rows, start=2)]


def _row(row: Mapping[str, object], place: str) -> Published:
    names = [field.name for field in fields(Published)]
    for name in row:
        if name not in names:
            cause = "has more cells than the header" if name is None else f"has a column {name!r}"
            raise InputError(f"{place}: {cause}; the columns are {', '.join(names)}")
    cells = {name: "" if row.get(name) is None else str(row[name]).strip() for name in names}
    for name in ("set", "method", "source"):
        if not cells[name]:
            raise InputError(f"{place}: {name} is empty")
    numbers = {}
    for name in ("time_limit", "instances", "solved", "proved", "objective"):
        numbers[name] = _number(cells[name])
        if cells[name] and math.isnan(numbers[name]):
            raise InputError(f"{place}: {name}: expected a number, not {cells[name]!r}")
    seconds = _number(cells["seconds"])
    return Published(
        cells["set"],
        cells["method"],
        cells["source"],
        seconds=cells["seconds"] if math.isnan(seconds) else seconds,
        **numbers,
    )


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan
