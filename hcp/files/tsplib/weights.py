"""The legs of a TSPLIB file, from a matrix in any layout or from coordinates."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from hcp.files.legs.cells import Legs, mirrored, parse_rows
from hcp.files.matrices import Decimals
from hcp.files.numbers import DecimalMark, parse_coordinate
from hcp.files.tsplib.metrics import METRICS, axes_of, geo_degrees
from hcp.files.tsplib.sections import Tsplib

ON_THE_GLOBE = ("GEO", "GEOM")
# The columns that each layout gives for a row. By columns, a triangle is its mirror image by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, count: range(count),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda row, count: range(row + 1, count)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda row, count: range(row)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda row, count: range(row, count)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda row, count: range(row + 1)),
}


def weight_type(file: Tsplib, *others: str) -> str:
    """`others` are further types that the caller measures by itself."""
    default = "EXPLICIT" if "EDGE_WEIGHT" in file.sections else None
    return file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *METRICS, *others], default)


def edge_weights(file: Tsplib, count: int, mark: DecimalMark | None) -> Legs:
    kind = weight_type(file)
    if kind != "EXPLICIT":
        whole = METRICS[kind](_points(file, "NODE_COORD", count, mark, axes_of(kind)))
        np.fill_diagonal(whole, 0)
        return Legs(Decimals(whole, np.zeros_like(whole)))
    legs = parse_rows(matrix_rows(file, count), mark)
    given = np.zeros((count, count), bool)
    for row, span in zip(given, _spans(file, count), strict=True):
        row[span.start : span.stop] = True
    return legs if given.all() else legs.among(mirrored(given))


def matrix_rows(file: Tsplib, count: int) -> Iterator[tuple[list[str], list[str]]]:
    """Each row's fields as written, and where they stand. What the layout leaves out is 0."""
    spans, lines = _spans(file, count), file.section("EDGE_WEIGHT")
    found, needed = sum(len(line.text.split()) for line in lines), sum(map(len, spans))
    if found == needed + 1 and lines[0].text == str(count) and _is_sop(file):
        lines, found = lines[1:], needed  # these repeat the dimension
    if found != needed:
        raise file.value("EDGE_WEIGHT_SECTION").error(
            f"this section has {found:,} numbers, "
            f"but {_layout(file)} at DIMENSION {count} has {needed:,}"
        )
    fields = (field for line in lines for field in line.text.split())
    places = (place for line in lines for place in [line.place] * len(line.text.split()))
    for span in spans:
        texts, where = ["0"] * count, [""] * count
        texts[span.start : span.stop] = islice(fields, len(span))
        where[span.start : span.stop] = islice(places, len(span))
        yield texts, where


def map_points(file: Tsplib, count: int, mark: DecimalMark | None) -> np.ndarray | None:
    """The nodes' x and y, or their longitude and latitude in degrees, if the file has them."""
    section = next((s for s in ("NODE_COORD", "DISPLAY_DATA") if s in file.sections), None)
    if section is None:
        return None
    kind = weight_type(file, "EXACT_2D")
    axes = axes_of(kind)
    if kind == "EXPLICIT" and any(len(line.cells()) == 4 for line in file.section(section)[:1]):
        axes = 3
    points = _points(file, section, count, mark, axes)
    flat = geo_degrees(points) if kind == "GEO" else np.array(points, np.float64)[:, :2]
    return np.ascontiguousarray(flat[:, ::-1] if kind in ON_THE_GLOBE else flat)


def _is_sop(file: Tsplib) -> bool:
    return "TYPE" in file.values and file.value("TYPE").text.upper() == "SOP"


def _layout(file: Tsplib) -> str:
    return file.choice("EDGE_WEIGHT_FORMAT", _LAYOUTS, default="FULL_MATRIX")


def _spans(file: Tsplib, count: int) -> list[range]:
    columns = _LAYOUTS[_layout(file)]
    return [columns(row, count) for row in range(count)]


def _points(
    file: Tsplib, section: str, count: int, mark: DecimalMark | None, axes: int
) -> list[list[Fraction]]:
    rows = file.by_node(section, count, axes)
    return [[parse_coordinate(cell, mark) for cell in row] for row in rows]
