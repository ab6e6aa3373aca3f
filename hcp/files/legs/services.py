"""What routing services return: OSRM's table, and Valhalla's matrix, verbose or concise."""

from collections.abc import Mapping, Sequence
from types import NoneType
from typing import TypeGuard

import numpy as np

from hcp.errors import InputError
from hcp.files.documents import Object, as_amount, as_index, as_list, as_object, as_position
from hcp.files.legs.cells import Legs, if_any
from hcp.files.matrices import from_array
from hcp.files.messages import counted, quoted
from hcp.files.units import KILOMETRE, METRE, SECOND, unit_named

_SIGNS = ("durations", "distances", "sources_to_targets", "error_code", "code")
_SAME_PLACE = 1e-3  # degrees; a service may snap a place differently as an origin and as a target


def is_reply(document: object) -> TypeGuard[Object]:
    """In a mapping of legs these keys would be stops, and would lead to further mappings."""
    return isinstance(document, Mapping) and any(
        key in document and (key == "sources_to_targets" or not hasattr(document[key], "items"))
        for key in _SIGNS
    )


def read_reply(reply: Object, count: int | None = None) -> Legs:
    """The times, or the distances if it has no times. `count` is the number of stops, if known."""
    if reply.get("code", "Ok") != "Ok" or "error_code" in reply:
        cause = reply.get("message") or reply.get("error") or reply.get("code")
        raise InputError(f"the service replied with an error: {quoted(str(cause))}")
    tables = reply.get("sources_to_targets", reply)
    tables = tables if isinstance(tables, Mapping) else _concise(tables)
    key = next((key for key in ("durations", "distances") if tables.get(key) is not None), None)
    if key is None:
        raise InputError("this reply has neither durations nor distances")
    legs = read_json_matrix(tables[key], key, count)
    length = KILOMETRE if "sources_to_targets" in reply else METRE
    unit = SECOND if key == "durations" else unit_named(str(reply.get("units")), "length") or length
    guessed = len(as_list(reply.get("fallback_speed_cells") or [], "fallback_speed_cells"))
    notes = [f"the service found no road for {counted(guessed, 'leg')}, and gave an estimate"]
    points = _points(reply, len(legs.values.whole))
    return legs._replace(unit=unit, notes=tuple(notes if guessed else ()), points=points)


def read_json_matrix(matrix: object, what: str, count: int | None = None) -> Legs:
    """`null` is a leg that cannot be taken, even where a whole triangle is null."""
    rows = [as_list(row, f"{what}[{at}]") for at, row in enumerate(as_list(matrix, what))]
    if count is not None and len(rows) != count:
        raise InputError(f"{what} has {counted(len(rows), 'row')}, for {count} stops")
    for at, row in enumerate(rows):
        if len(row) != len(rows):
            raise InputError(
                f"{what}[{at}] has {counted(len(row), 'value')}, but there are {len(rows)} rows; "
                "the legs from every stop to every stop are needed"
            )
        if not set(map(type, row)) <= {int, float, NoneType}:
            for column, value in enumerate(row):
                as_amount(0 if value is None else value, f"{what}[{at}][{column}]")
    try:
        numbers = np.array(rows, np.float64).reshape(len(rows), len(rows))
    except OverflowError:
        raise InputError(f"{what} holds a number that is too large") from None
    closed = (np.isnan(numbers) | np.isposinf(numbers)) & ~np.eye(len(rows), dtype=bool)
    return Legs(from_array(np.where(closed, 0, numbers), what), closed=if_any(closed))


def _concise(verbose: object) -> Object:
    """Valhalla's object for each leg, as the tables of its concise form."""
    what = "sources_to_targets"
    rows = [as_list(row, f"{what}[{at}]") for at, row in enumerate(as_list(verbose, what))]
    legs: list[list[Object]] = []
    for at, row in enumerate(rows):
        cells = [as_object(cell, f"a leg in {what}[{at}]") for cell in row]
        ends = [
            (leg.get("from_index", at), leg.get("to_index", to)) for to, leg in enumerate(cells)
        ]
        legs.append(cells)
        if ends != [(at, to) for to in range(len(cells))]:
            legs = _by_their_indices(rows, what)
            break
    return {
        table: [[leg.get(key) for leg in row] for row in legs]
        for table, key in (("durations", "time"), ("distances", "distance"))
        if any(key in leg for row in legs for leg in row)
    }


def _by_their_indices(rows: Sequence[Sequence[object]], what: str) -> list[list[Object]]:
    count, found = len(rows), {}
    for leg in (as_object(cell, f"a leg in {what}") for row in rows for cell in row):
        found[tuple(as_index(leg.get(key), key, count) for key in ("from_index", "to_index"))] = leg
    if not len(found) == sum(map(len, rows)) == count**2:
        raise InputError(f"{what} must have one leg from every stop to every stop")
    return [[found[origin, target] for target in range(count)] for origin in range(count)]


def _points(reply: Object, count: int) -> np.ndarray | None:
    edges = [_positions(reply, key, count) for key in ("sources", "destinations", "targets")]
    known = [points for points in edges if points is not None]
    if any(np.abs(points - known[0]).max() > _SAME_PLACE for points in known):
        raise InputError("the sources and the targets must be the same places, in the same order")
    return known[0] if known else None


def _positions(reply: Object, key: str, count: int) -> np.ndarray | None:
    places = as_list(reply.get(key) or [], key)
    if len(places) == 1 and isinstance(places[0], list):  # as older Valhallas nest them
        places = places[0]
    pairs = [
        place.get("location", [place.get("lon"), place.get("lat")])
        for place in places
        if isinstance(place, Mapping) and {"location", "lon"} & set(place)
    ]
    if not pairs or len(pairs) != count:
        return None
    return np.array([as_position(pair, f"{key}[{at}]") for at, pair in enumerate(pairs)])
