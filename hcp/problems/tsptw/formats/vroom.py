"""A VROOM problem with one vehicle. Its times are seconds, and every job must be done."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeGuard

import numpy as np

from hcp.errors import InputError
from hcp.files.documents import Object, as_amount, as_index, as_list, as_object, as_position
from hcp.files.legs.cells import Legs
from hcp.files.legs.services import read_json_matrix
from hcp.files.messages import printable, quoted
from hcp.files.units import KILOMETRE, SECOND
from hcp.problems.tsptw.formats.distances import Convention, measure
from hcp.problems.tsptw.formats.replies import in_the_stops_order
from hcp.problems.tsptw.formats.stops import Stops, Window, check_stop_count
from hcp.problems.tsptw.formats.table import MatrixSource
from hcp.problems.tsptw.formats.vroom_limits import check_keys, check_limits, refusal

_ALWAYS = Window(Fraction(0), None)


class _Place(NamedTuple):
    path: str  # of its key in the file, without `_index`
    name: str
    row: object  # of the matrix
    position: object


def is_vroom(document: object) -> TypeGuard[Object]:
    keys = set(document) if isinstance(document, Mapping) else set()
    return "vehicles" in keys and bool(keys & {"jobs", "shipments"})


def read_vroom(
    problem: Object, matrix: MatrixSource | None, convention: Convention | None
) -> Stops:
    """The rows are the start, the jobs in their order, and the end if that is another place."""
    vehicles = as_list(problem["vehicles"], "vehicles")
    if len(vehicles) != 1:
        raise InputError(f"vehicles must hold one vehicle, not {len(vehicles)}")
    vehicle = as_object(vehicles[0], "vehicles[0]")
    listed = as_list(problem.get("jobs") or [], "jobs")
    jobs = [as_object(job, f"jobs[{at}]") for at, job in enumerate(listed)]
    check_limits(problem, vehicle, jobs)
    start, end = (_place(vehicle, "vehicles[0]", key, key) for key in ("start", "end"))
    if not _is_given(start):
        raise InputError("vehicles[0] needs start or start_index: hcp cannot start anywhere")
    places = [start]
    for at, job in enumerate(jobs):
        name = " ".join(printable(str(job.get("description") or "")).split())
        places.append(_place(job, f"jobs[{at}]", "location", name or f"job {job.get('id', at)}"))
    check_stop_count(len(places), "jobs")
    shift = _window(vehicle.get("time_window"), "vehicles[0].time_window")
    service = [
        Fraction(0),
        *(_time_on_site(job, vehicle, places, at) for at, job in enumerate(jobs)),
    ]
    ends_apart = _is_given(end) and not _are_one(start, end)
    places += [end] * ends_apart
    check_stop_count(len(places), "jobs")

    points = None
    if all(place.position is not None for place in places):
        points = np.array([as_position(place.position, place.path) for place in places])
    legs = _given_legs(problem, vehicle, places, points, matrix)
    if legs:
        convention = None
    elif points is None:
        raise InputError("matrices is missing; add it, or give --set matrix=FILE")
    else:
        convention = convention or "exact"
        legs = Legs(measure(points, convention, on_globe=True), KILOMETRE)
    closed = [each.closed for each in (legs, legs.journey) if each and each.closed is not None]
    stops = Stops(
        legs.values,
        [shift, *[_ALWAYS] * len(jobs), *[shift] * ends_apart],
        journey=legs.journey.values if legs.journey else None,
        service=service + [Fraction(0)] * ends_apart,
        names=tuple(place.name for place in places),
        coordinates=points,
        on_globe=points is not None,
        convention=convention,
        leg_unit=(legs.journey or legs).unit,
        time_unit=SECOND,
        needs_speed="without matrices or --set matrix, the locations"
        if convention
        else "distances",
        closed=np.any(closed, axis=0) if closed else None,
        end=len(places) - 1 if ends_apart else "depot" if _is_given(end) else "anywhere",
        notes=list(legs.notes),
    )
    for row, job in enumerate(jobs, start=1):
        last_start = None if _is_given(end) or shift.close is None else shift.close - service[row]
        stops.set_windows(row, _job_windows(job, f"jobs[{row - 1}]", last_start))
    return stops


def _place(owner: Object, path: str, key: str, name: str) -> _Place:
    return _Place(f"{path}.{key}", name, owner.get(f"{key}_index"), owner.get(key))


def _is_given(place: _Place) -> bool:
    return place.row is not None or place.position is not None


def _are_one(place: _Place, other: _Place) -> bool:
    if place.row is not None and other.row is not None:
        return place.row == other.row
    return place.position is not None and place.position == other.position


def _window(pair: object, what: str) -> Window:
    if pair is None:
        return _ALWAYS
    opening, deadline = (as_amount(time, what) for time in as_list(pair, what, 2))
    if deadline < opening:
        raise InputError(f"{what} closes before it opens")
    return Window(opening, deadline)


def _job_windows(job: Object, path: str, last_start: Fraction | None) -> list[Window]:
    """A vehicle with no end must still finish every job within its own window."""
    what = f"{path}.time_windows"
    windows = [_window(pair, what) for pair in as_list(job.get("time_windows") or [None], what)]
    if last_start is None:
        return windows
    if all(window.open > last_start for window in windows):
        raise InputError(f"{path} cannot be done within vehicles[0].time_window")
    return [
        Window(opening, last_start if deadline is None else min(deadline, last_start))
        for opening, deadline in windows
        if opening <= last_start
    ]


def _time_on_site(job: Object, vehicle: Object, places: Sequence[_Place], at: int) -> Fraction:
    times = {}
    for key in ("setup", "service"):
        by_type = as_object(job.get(f"{key}_per_type") or {}, f"jobs[{at}].{key}_per_type")
        time = by_type.get(str(vehicle.get("type")), job.get(key) or 0)
        times[key] = as_amount(time, f"jobs[{at}].{key}")
    if times["setup"] and sum(_are_one(places[at + 1], other) for other in places) > 1:
        raise refusal(f"jobs[{at}].setup", "at a place that another job or the start shares")
    return times["setup"] + times["service"]


def _given_legs(
    problem: Object,
    vehicle: Object,
    places: Sequence[_Place],
    points: np.ndarray | None,
    matrix: MatrixSource | None,
) -> Legs | None:
    if problem.get("matrices"):
        profile = str(vehicle.get("profile") or "car")
        profiles, path = as_object(problem["matrices"], "matrices"), f"matrices.{profile}"
        if profile not in profiles:
            raise InputError(f"matrices lacks the vehicle's profile {quoted(profile)}")
        tables = as_object(profiles[profile], path)
        check_keys(tables, path, "durations distances costs")
    elif problem.get("matrix"):
        tables, path = {"durations": problem["matrix"]}, "matrix"
    elif matrix:
        legs = matrix([[place.name for place in places]])
        return legs if points is None else in_the_stops_order(legs, points)
    else:
        return None
    if matrix:
        raise InputError(f"the legs are given twice: by {path}, and by --set matrix")
    times = _between(places, tables.get("durations"), f"{path}.durations")._replace(unit=SECOND)
    if tables.get("costs") is None:
        return times
    costs = _between(places, tables["costs"], f"{path}.costs")
    return costs._replace(journey=times, notes=(f"the travel objective is {path}.costs",))


def _between(places: Sequence[_Place], matrix: object, what: str) -> Legs:
    legs = read_json_matrix(matrix, what)
    count = len(legs.values.whole)
    rows = [as_index(place.row, f"{place.path}_index", count) for place in places]
    return legs.among(np.ix_(rows, rows))
