"""TSPLIB files of the types TSP and ATSP, and TSPTW as LKH-3 reads it. Nodes count from 1."""

from fractions import Fraction

from hcp.files.legs.cells import Legs
from hcp.files.messages import listed
from hcp.files.numbers import DecimalMark, parse_amount, parse_whole
from hcp.files.tsplib.sections import Tsplib, parse_tsplib
from hcp.files.tsplib.weights import ON_THE_GLOBE, edge_weights, map_points, weight_type
from hcp.problems.tsptw.formats.distances import Convention, measure
from hcp.problems.tsptw.formats.stops import Stops, Window, check_stop_count, parse_window

# The types whose rounding `--set distances` can change.
_CONVENTIONS: dict[str, Convention] = {
    "EUC_2D": "rounded",
    "CEIL_2D": "ceiling",
    "FLOOR_2D": "truncated",
    "EXACT_2D": "exact",
}
_SECTIONS = ("EDGE_WEIGHT", "NODE_COORD", "DISPLAY_DATA", "TIME_WINDOW", "SERVICE_TIME", "DEPOT")
_RESTRICTIONS = (
    *("FIXED_EDGES", "EDGE_DATA", "PICKUP_AND_DELIVERY", "DRAFT_LIMIT", "BACKHAUL"),
    *("GTSP_SET", "GVRP_SET", "CTSP_SET", "REQUIRED_NODES", "PRECEDENCE"),
)
_LIMITS = ("CAPACITY", "DISTANCE", "VEHICLES", "SALESMEN")


def read_tsplib_format(
    text: str, convention: Convention | None, decimal: DecimalMark | None
) -> Stops:
    file = parse_tsplib(text)
    problem = file.choice("TYPE", ["TSPTW", "TSP", "ATSP"], default="TSP")
    file.refuse_sections(_RESTRICTIONS)
    count = parse_whole(file.value("DIMENSION"), "DIMENSION")
    check_stop_count(count, file.value("DIMENSION").place)
    mark = decimal or file.decimal_mark()

    kind, points = weight_type(file, "EXACT_2D"), map_points(file, count, mark)
    # LKH scales before it rounds, to keep decimals; exact distances keep them all.
    scaled = "SCALE" in file.values and parse_whole(file.value("SCALE"), "SCALE") > 1
    if kind in _CONVENTIONS and file.section("NODE_COORD") and points is not None:
        convention = convention or ("exact" if scaled else _CONVENTIONS[kind])
        legs = Legs(measure(points, convention))
    elif scaled and kind != "EXPLICIT":
        raise file.value("SCALE").error(f"hcp cannot honour SCALE with {kind}")
    else:
        legs, convention = edge_weights(file, count, mark), None
    windows = [Window(Fraction(0), None)] * count
    if problem == "TSPTW" or "TIME_WINDOW" in file.sections:
        windows = [parse_window(a, b, mark) for a, b in file.by_node("TIME_WINDOW", count, 2)]
    return Stops(
        legs.values,
        windows,
        service=_service_times(file, count, mark),
        depot=file.depot(count),
        coordinates=points,
        on_globe=kind in ON_THE_GLOBE,
        convention=convention,
        closed=legs.closed,
        notes=_unused_note(file),
    )


def _unused_note(file: Tsplib) -> list[str]:
    unused = [f"{name}_SECTION" for name in file.sections if name not in _SECTIONS]
    unused += [keyword for keyword in _LIMITS if keyword in file.values]
    if "SERVICE_TIME" in file.sections and "SERVICE_TIME" in file.values:
        unused.append("SERVICE_TIME, as there is a SERVICE_TIME_SECTION")
    return [f"not used: {listed(unused)}"] if unused else []


def _service_times(file: Tsplib, count: int, mark: DecimalMark | None) -> list[Fraction] | None:
    if "SERVICE_TIME" in file.sections:
        rows = file.by_node("SERVICE_TIME", count, width=1)
        return [parse_amount(cell, "the service time", mark) for (cell,) in rows]
    if "SERVICE_TIME" not in file.values:
        return None
    time, depot = parse_amount(file.value("SERVICE_TIME"), "SERVICE_TIME"), file.depot(count)
    return [time * (row != depot) for row in range(count)]
