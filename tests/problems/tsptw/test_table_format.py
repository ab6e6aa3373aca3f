"""Stops from spreadsheets, data frames and arrays."""

import datetime
import io
import re

import numpy as np
import pandas as pd
import pytest

from hcp.errors import InputError
from hcp.problems.tsptw import from_python, read
from hcp.problems.tsptw.instance import NO_DEADLINE

SHEET = """name,x,y,open,close,service
Depot,0,0,08:00,14:00,0
Café,1.5,0,09:00,10:00,5
"Mill, north",1.5,2,10:30,13:30,7.5
"""
NAMES = ("Depot", "Café", "Mill, north")
COST = [[0, 15, 25], [15, 0, 20], [25, 20, 0]]
WITHOUT_PLACES = "name,close\nA,90\nB,\nC,40\n"
MATRIX = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


def assert_is_the_sheet(instance):
    assert (instance.names, instance.places, instance.clock_times) == (NAMES, 1, True)
    assert instance.cost.tolist() == COST
    assert instance.travel.tolist() == [[0, 15, 25], [65, 0, 70], [100, 95, 0]]
    assert instance.open.tolist() == [4800, 5400, 6300]
    assert instance.close.tolist() == [8400, 6000, 8100]


def separated_by(separator):
    return SHEET.replace(",", separator).replace(f"Mill{separator}", "Mill,")


@pytest.mark.parametrize(
    "text",
    [
        SHEET,
        *(separated_by(separator) for separator in (";", "\t", "|", ", ", "  ")),
        "sep=;\n" + separated_by(";").replace(".5", ",5"),
        SHEET.replace("1.5", '"1,5"').replace("7.5", "75E-1"),
        "Round 7,,,,,\nMonday\n,,,,,\n" + SHEET.replace("\n", ",,\r\n,,,,,\r\n") + "# end\n",
        SHEET.replace(
            "name,x,y,open,close,service", 'STOP,X (km),Y,Ready,Due date,"Service\n[min]"'
        ),
        re.sub(r"(:..),(..:)", r"\1 - \2", SHEET.replace("open,close", "Time window")),
        SHEET.replace("14:00", "2:00:00 PM").replace("7.5", "0:07:30").replace(",5\n", ",5 min\n"),
        SHEET.replace("service", "service_s").replace("7.5", "450").replace(",5\n", ",300\n"),
        SHEET.replace("name", "Kunde").replace("service", "ServiceMinutes"),
        SHEET + "Total,3,2,,,12.5\n",
        "".join(f"{at - 1 if at else ''},{row}\n" for at, row in enumerate(SHEET.splitlines())),
    ],
)
def test_spellings_of_one_sheet(saved, text):
    assert_is_the_sheet(read(saved(text)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_of_one_sheet(saved, encoding):
    assert_is_the_sheet(read(saved(SHEET, encoding=encoding)))


def test_blank_cells_mean_no_limit_and_no_service(saved):
    instance = read(saved("x,y,open,close,service\n0,0,,,\n3,4,2,inf,-\n"))
    assert (instance.open.tolist(), instance.close.tolist()) == ([0, 2], [NO_DEADLINE] * 2)
    assert instance.service is instance.names is None


def test_odd_names_stay_stops(saved):
    instance = read(saved("name,x,y,close\n#1,0,0,9\n=1+1,3,4,9\nTotal,6,8,50\n"))
    assert instance.names == ("#1", "=1+1", "Total")


def test_what_was_ignored_is_noted(saved):
    assert "columns not used: 'crates'" in read(saved(SHEET.replace("service", "crates"))).notes
    assert "depot's service" in read(saved(SHEET.replace("14:00,0", "14:00,9"))).notes[-1]


def test_the_depot_can_be_named(saved):
    path = saved(SHEET.replace("Depot", "Yard").replace("Café", "Depot"))
    assert "the first row is taken as the depot" in read(path).notes[-1]
    assert read(path, depot="depot").depot == read(path, depot="1").depot == 1


def test_speed_changes_times_and_not_costs(saved):
    instance = read(saved(SHEET), speed=0.5)
    assert (instance.cost.tolist(), instance.travel[0].tolist()) == (COST, [0, 30, 50])


def test_degrees_give_kilometres_and_need_a_speed(saved):
    path = saved("lat,lon,close\n60,0,\n61,0,\n60,180,\n")
    instance = read(path, speed=30)
    assert instance.cost[0] / 1e9 == pytest.approx([0, 111.195, 60 * 111.195], rel=1e-5)
    assert instance.travel[0] == pytest.approx(2 * instance.cost[0])
    with pytest.raises(InputError, match="need a speed in km/h"):
        read(path)


@pytest.mark.parametrize(
    "text",
    [
        "0 1 2\n3 0 4\n5 6 0\n",
        "3\n0 1 2\n3 0 4\n5 6 0\n",
        "Minutes;;\n0;1,0;2\n3;-;4\n5;6;\n",
        "from/to,A,B,C\nA,,1,2\nB,3,,4\nC,5,6,\n",
        ",c,a,b,\nB,4,3,0,\nC,0,5,6,\nA,2,0,1,\n",
        "C\tA\tB\n0\t5\t6\n2\t0\t1\n4\t3\t0\n",
        "B,0,4,3\nC,6,0,5\nA,1,2,0\n",
        ",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n",
    ],
)
def test_a_separate_matrix_is_matched_by_its_labels(saved, text):
    saved(text, "legs.csv")
    assert read(saved(WITHOUT_PLACES), matrix="legs.csv").cost.tolist() == MATRIX


def test_the_matrix_may_stand_beside_the_stops(saved):
    instance = read(saved("name,close,B,A,C\nA,9,1,0,2\nB,9,0,3,4\nC,9,6,5,0\n"))
    assert (instance.cost.tolist(), instance.notes) == (
        MATRIX,
        ("columns used: name, close, and one for each stop",),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1\n1,0\n", "the matrix has 2 rows, for 3 stops"),
        ("0,1,2\n3,0\n5,6,0\n", "line 2: this row has 2 travel times"),
        (",A,B,C\nA,0,1,2\nD,3,0,4\nC,5,6,0\n", "line 3: the label 'D' is not the name of a stop"),
        ("0,1,2,7\n3,0,4,7\n5,6,0,7\n7,7,7,0\n", "line 3: the label '5' is not"),
    ],
)
def test_a_malformed_matrix_is_named(saved, text, cause):
    with pytest.raises(InputError, match=rf"legs\.csv.*{cause}"):
        read(saved(WITHOUT_PLACES), matrix=str(saved(text, "legs.csv")))


def test_a_larger_matrix_does_not_pass_for_one_with_labels(saved):
    saved("0,1,2\n3,0,4\n5,6,0\n", "legs.csv")
    with pytest.raises(InputError, match="line 2: the label '3' is not"):
        read(saved("open,close\n0,9\n0,9\n"), matrix="legs.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SHEET.replace("close", "shut"), "line 1: there is no column close"),
        (SHEET.replace(",y,", ",z,"), "line 1: there is no column y"),
        (SHEET.replace("service", "due"), "line 1: the columns 'close' and 'due' mean the same"),
        (SHEET.replace("service", "servce"), "line 1: is the column 'servce' meant as service"),
        (SHEET.replace("open", "Opens after"), "line 1: is the column 'Opens after' meant as open"),
        (WITHOUT_PLACES, "line 1: .* --set matrix=FILE"),
        (SHEET.replace('"', ""), "line 4: this row has more than the 6 columns"),
        (SHEET.replace(",13:30,7.5", ""), "line 4: this row has 4 of the 6 columns"),
        (SHEET.replace("10:00", "01:00"), "line 3: the window closes at 01:00.*25:30"),
        (SHEET.replace("10:00", "600"), "line 3: expected a clock time"),
        (SHEET.replace(":", ""), "line 2: 0800 may be a clock time or a number"),
        (SHEET.replace(",5\n", ",-5\n"), "line 3: the service time cannot be negative"),
        (SHEET.replace("1.5,0", "#N/A,0"), "line 3: a coordinate must be a number"),
        ("x;y;close\n0;0;1.250\n1;1;9\n", "line 2: .* may mean 1.25 or 1250"),
        ("lat,lon,close\n0,0,9\n120,0,9\n", "line 3: there is no latitude 120"),
        pytest.param("x,y,close\n" + "0,0,9\n" * 9000, "line 2002: .* limit of 2,000", id="long"),
    ],
)
def test_a_malformed_sheet_names_the_line_and_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(text))


@pytest.mark.parametrize(
    "convert",
    [
        lambda times: times,
        lambda times: pd.to_datetime("2030-01-05 " + times),
        lambda times: pd.to_timedelta(times + ":00"),
        lambda times: times.map(datetime.time.fromisoformat),
    ],
)
def test_a_frame_reads_like_its_file(convert):
    frame = pd.read_csv(
        io.StringIO(SHEET), converters={"service": lambda text: float(text) or None}
    )
    frame["open"], frame["close"] = convert(frame["open"]), convert(frame["close"])
    assert_is_the_sheet(from_python(frame))
    assert_is_the_sheet(from_python(frame.set_index("name")))


def test_arrays_are_read_and_left_unchanged():
    travel = np.array(MATRIX) + np.diag([np.inf] * 3)
    windows = np.array([[0, np.inf], [0.5, 9], [0, 9]])
    instance = from_python({"travel": travel, "cost": np.ones((3, 3), int), "windows": windows})
    assert np.array_equal(instance.travel, 10 * np.array(MATRIX))
    assert instance.cost[0].tolist() == [0, 10, 10]
    assert (instance.open.tolist(), instance.close[0]) == ([0, 5, 0], NO_DEADLINE)
    assert travel[0, 0] == np.inf


def test_a_labelled_frame_of_travel_times_is_aligned():
    travel = pd.DataFrame(MATRIX, index=list("ABC"), columns=list("ABC")).iloc[[2, 0, 1], ::-1]
    stops = pd.read_csv(io.StringIO(WITHOUT_PLACES))
    assert from_python({"stops": stops, "travel": travel}).cost.tolist() == MATRIX


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([1, 2], "expected a path, a data frame or a mapping of arrays, not a list"),
        ({"travel": MATRIX}, "give the columns"),
        ({"travel": MATRIX, "open": [0, 0], "close": [9] * 3}, "'close' has 3 values, but 'open'"),
        ({"travel": MATRIX, "close": [9, 9]}, "'travel' has 3 rows, but there are 2 stops"),
        ({"travel": [[0, 1], [1]], "close": [9, 9]}, "travel must be a square array"),
        ({"travel": [[0, -1], [1, 0]], "close": [9, 9]}, r"travel\[0, 1\] must be at least 0"),
        ({"travel": MATRIX, "close": np.array([9, np.nan, 9])}, "row 1: .* not 'nan'"),
        ({"travel": MATRIX, "windows": [0, 9, 9]}, "'windows' must hold a pair for each stop"),
    ],
)
def test_malformed_arrays_are_named(source, cause):
    with pytest.raises(InputError, match=cause):
        from_python(source)
