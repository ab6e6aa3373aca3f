"""A table with a stop in each row, from a spreadsheet or a data frame."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from hcp.files.legs.cells import Legs, one_unit, parse_legs
from hcp.files.legs.labelled import Namings, match_labels
from hcp.files.messages import listed, quoted
from hcp.files.numbers import Cell, DecimalMark
from hcp.files.tables.headings import Vocabulary
from hcp.files.tables.table import Table
from hcp.problems.tsptw.formats.distances import Convention, measure
from hcp.problems.tsptw.formats.replies import in_the_stops_order
from hcp.problems.tsptw.formats.stops import Stops, Window, check_stop_count
from hcp.problems.tsptw.formats.table_places import read_places
from hcp.problems.tsptw.formats.table_times import read_times
from hcp.problems.tsptw.formats.table_windows import check_deadlines, further_windows

VOCABULARY = Vocabulary(
    {
        "name": "name names stopname customername locationname label title",
        "id": "id stop stops stopid node no number custno customer customerid client location "
        "site place address city",
        "x": "x xcoord xcoordinate coordx easting",
        "y": "y ycoord ycoordinate coordy northing",
        "latitude": "lat latitude",
        "longitude": "lon lng long longitude",
        "open": "open opens opening opentime openingtime opensat ready readytime earliest "
        "earliesttime earliestarrival start starttime from windowstart windowopen twstart twopen "
        "twearly timewindowstart notbefore earlieststart begin timefrom openfrom "
        "earliestarrivaltime earlieststarttime",
        "close": "close closes closing closetime closingtime closesat due duedate duetime deadline "
        "latest latesttime latestarrival end endtime to until windowend windowclose twend twclose "
        "twlate timewindowend notafter lateststart dueby timeto openuntil deadlines "
        "latestarrivaltime lateststarttime deliverby arriveby",
        "window": "window windows timewindow timewindows hours openinghours tw slot timeslot "
        "deliverywindow deliveryslot servicewindow arrivalwindow visitwindow",
        "service": "service servicetime servicetimes serviceduration duration stoptime dwell "
        "dwelltime visittime visitduration stopduration timeonsite unloading unloadingtime",
    }
)
_NUMERIC = ("x", "y", "latitude", "longitude", "open", "close", "service")

MatrixSource = Callable[[Namings], Legs]


def read_table_format(
    table: Table,
    matrix: MatrixSource | None,
    convention: Convention | None,
    decimal: DecimalMark | None,
) -> Stops:
    """The costs come from `matrix`, else from a column for each stop, else from coordinates."""
    notes = table.drop_totals()
    check_stop_count(len(table.rows), table.headings.place)
    table.check_rows()
    namings = table.namings()
    beside = [] if matrix else match_labels(table.headings.fields, namings) or []
    further, numbered = further_windows(table, beside)
    further_cells = [cell for part in further for key in part.columns for cell in part.cells(key)]
    mark = decimal or table.decimal_mark(_NUMERIC, further_cells)
    times = read_times(table, further, mark)
    places = read_places(table, mark)

    units, needs_speed = dict(times.column_units), ""
    if matrix or beside:
        legs = matrix(namings) if matrix else _legs_beside(table, beside, decimal)
        convention = None
        if unit := (legs.journey or legs).unit:
            needs_speed = f"legs in {unit.name}"
        if places and places.on_globe:
            legs = in_the_stops_order(legs, places.points)
        if places:
            notes.append("the coordinates serve only for drawing, as the legs are given")
    elif places:
        convention = convention or "exact"
        legs = Legs(measure(places.points, convention, places.on_globe), places.unit)
        if places.on_globe:
            needs_speed = "latitudes and longitudes"
        elif places.unit and places.unit.size < 1:  # a kilometre a minute is a fair default
            needs_speed = f"coordinates in {places.unit.name}"
    else:
        raise table.headings.error(
            "there are no columns x and y, nor latitude and longitude; "
            "add them, or give the travel times by --set matrix=FILE"
        )
    optional = ("service",) if further else ("open", "close", "window", "service")
    unused = table.unused_note(optional, used=[*beside, *numbered])
    if not further and all(window.close is None for row in times.windows for window in row):
        notes.extend(check_deadlines(table, beside))
    if further:
        notes.append(
            f"windows are in {listed(quoted(table.headings.fields[at]) for at in numbered)}"
        )
    closed = [each.closed for each in (legs, legs.journey) if each and each.closed is not None]
    stops = Stops(
        legs.values,
        [Window(Fraction(0), None)] * len(table.rows),
        journey=legs.journey.values if legs.journey else None,
        service=times.service,
        names=table.names(),
        coordinates=places.points if places else legs.points,
        on_globe=places.on_globe if places else legs.points is not None,
        closed=np.any(closed, axis=0) if closed else None,
        midnight=times.midnight,
        convention=convention,
        leg_unit=(legs.journey or legs).unit,
        time_unit=times.unit,
        needs_speed=needs_speed,
        clock_times=times.clock_times,
        notes=[
            table.used_note(units) + ", and one for each stop" * bool(beside),
            *unused,
            *notes,
            *legs.notes,
        ],
    )
    for stop, windows in enumerate(times.windows):
        stops.set_windows(stop, windows)
    return stops


def _legs_beside(table: Table, columns: Sequence[int], decimal: DecimalMark | None) -> Legs:
    table.check_rows(columns)
    texts = np.array([[row.fields[at] for at in columns] for row in table.rows], dtype=object)
    places = np.array([[row.place] * len(columns) for row in table.rows], dtype=object)
    titles = [Cell(" ".join(row.filled), row.place) for row in table.above]
    about_legs = [
        title
        for title in titles
        if any(w in title.text.lower() for w in ("travel", "dist", "driv"))
    ]
    return parse_legs(texts, places, table.separator, decimal, one_unit(about_legs))
