"""Replies of OSRM and Valhalla, VROOM problems, workbooks, and the schedule as a file."""

import csv
import json
import re
import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pytest

import hcp
from hcp.errors import InputError
from hcp.problems.tsptw.formats.reading import from_python, read
from hcp.problems.tsptw.instance import Numbers

SECONDS = [[0, 60, 120], [180, 0, None], [300, 360, 0]]
PLACES = [[7.0, 50.0], [7.1, 50.0], [7.2, 50.1]]
VERBOSE = [
    [{"time": leg, "from_index": a, "to_index": b} for b, leg in enumerate(row)][::-1]
    for a, row in enumerate(SECONDS)
]
STOPS = {"lon": [7.0, 7.1, 7.2], "lat": [50.0, 50.0, 50.1], "close": ["18:00"] * 3}


@pytest.mark.parametrize(
    "reply",
    [
        {"code": "Ok", "durations": SECONDS, "sources": [{"location": at} for at in PLACES]},
        {
            "code": "Ok",
            "durations": [row[::-1] for row in SECONDS[::-1]],
            "sources": [{"location": at} for at in PLACES[::-1]],
        },
        {"sources_to_targets": {"durations": SECONDS}},
        {"sources_to_targets": VERBOSE},
    ],
)
def test_a_reply_gives_the_legs(tmp_path, reply):
    (path := tmp_path / "reply").write_text(json.dumps(reply))
    for instance in (from_python(STOPS, matrix=str(path)), from_python(STOPS | {"travel": reply})):
        assert [Numbers(instance).cost(*leg)[0] for leg in [(0, 2), (2, 1)]] == [2, 6]
        assert np.argwhere(instance.closed).tolist() == [[1, 2]]
    assert read(path).cost.sum() == 1020


def vroom(vehicle=(), job=(), **more):
    return {
        "vehicles": [{"start_index": 2, "time_window": [10, 900], **dict(vehicle)}],
        "jobs": [{"id": 4, "location_index": 0, "service": 50, "setup": 5, **dict(job)}],
        "matrices": {"car": {"durations": SECONDS}},
        **more,
    }


def test_a_vroom_vehicle_ends_where_it_says():
    assert from_python(vroom({"end_index": 2})).travel.tolist() == [[0, 300], [175, 0]]
    apart = from_python(vroom({"end_index": 1, "capacity": [3]}, {"delivery": [3]}))
    assert (apart.end, apart.names, apart.close[2]) == (2, ("start", "job 4", "end"), 900)
    anywhere = from_python(vroom(job={"time_windows": [[0, 20], [400, 2000]]}))
    assert (anywhere.end, Numbers(anywhere).windows(1)) == ("anywhere", [(0, 20), (400, 845)])


@pytest.mark.parametrize(
    ("problem", "key"),
    [
        (vroom(shipments=[{}]), "shipments"),
        (vroom({"breaks": [{"id": 1}]}), "vehicles[0].breaks"),
        (vroom({"max_travel_time": 0}), "max_travel_time"),
        (vroom({"costs": {"per_km": 2}}), "costs.per_km"),
        (vroom({"capacity": [2]}, {"pickup": [3]}), "capacity"),
        (vroom(job={"skills": [1]}), "jobs[0].skills"),
        (vroom(job={"location_index": 2}), "jobs[0].setup"),
        (vroom(job={"location_index": 3}), "jobs[0].location_index"),
        (vroom(vehicles=[{}, {}]), "one vehicle"),
    ],
)
def test_what_vroom_asks_beyond_a_tour_is_refused_by_name(problem, key):
    with pytest.raises(InputError, match=re.escape(key)):
        from_python(problem)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_holds_stops_legs_and_assets(tmp_path):
    path = workbook(
        tmp_path / "book.xlsx",
        Stops=[
            [None, "name", "open", "close", "service"],
            [None, "Yard", time(8), timedelta(hours=25.5)],
            [None, "Inn", None, time(9, 30), timedelta(minutes=5)],
        ],
        Legs=[[None, "Inn", "Yard"], ["Inn", 0, 1.125], ["Yard", 0.1 + 0.2, 0]],
        Assets=[["budget", 9], ["name", "price", "mean"], ["Mine", 4, 2]],
    )
    numbers = Numbers(read(path, matrix_sheet="legs"))
    assert [numbers.window(0), numbers.window(1)] == [(480, 1530), (0, 570)]
    assert (float(numbers.travel(0, 1)[0]), numbers.travel(1, 0)[0]) == (0.3, 6.125)
    assert hcp.read("portfolio", path, settings={"sheet": "Assets"}).names == ("Mine",)


def test_a_formula_without_a_value_and_a_zip_bomb_are_refused(tmp_path):
    path = workbook(tmp_path / "book", Stops=[["x", "y", "close"], [0, 0, 9], [1, 1, "=C2"]])
    with pytest.raises(InputError, match=r"formula in C3 .* no stored value"):
        read(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2**23)
    with pytest.raises(InputError, match="unpacks to 8 MB"):
        read(path)


def test_the_schedule_is_written_for_a_driver(tmp_path):
    stops = STOPS | {
        "name": ["Yard", "=Inn", "Quay"],
        "open": [datetime(2030, 4, 3, hour) for hour in (8, 9, 8)],
        "close": [datetime(2030, 4, 3, 10)] * 3,
        "service": [0, 10, 0],
        "travel_s": SECONDS,
    }
    hcp.solve("tsptw", stops, out=tmp_path / "day.csv")
    rows = list(csv.DictReader((tmp_path / "day.csv").read_text("utf-8-sig").splitlines()))
    assert [rows[2][key] for key in ("name", "arrival", "wait", "start", "slack")] == [
        *("'=Inn", "2030-04-03 08:08:00", "52", "2030-04-03 09:00:00", "60")
    ]
    assert hcp.verify("tsptw", stops, tmp_path / "day.csv") == 11
    hcp.solve("tsptw", stops, out=tmp_path / "day.geojson")
    *points, line = json.loads((tmp_path / "day.geojson").read_text())["features"]
    assert line["geometry"]["coordinates"] == [PLACES[at] for at in (0, 2, 1, 0)]
    assert points[2]["properties"]["name"] == "=Inn"


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("in.csv", "is an input"),
        ("in.csv/day.csv", "cannot create"),
        ("day.geojson", "needs latitudes"),
        ("day.pdf", "csv or .geojson"),
    ],
)
def test_a_file_that_cannot_be_written_is_refused_before_the_search(tmp_path, out, cause):
    (tmp_path / "in.csv").write_text("x,y\n0,0\n3,4\n")
    with pytest.raises(InputError, match=cause):
        hcp.solve("tsptw", tmp_path / "in.csv", out=tmp_path / out, on_solution=pytest.fail)


def test_pasted_json_is_read_and_a_column_of_codes_is_no_reply(tmp_path):
    (path := tmp_path / "pasted").write_text(f"// today\n```json\n{json.dumps(vroom())}\n```\n")
    assert read(path).names == ("start", "job 4")
    assert from_python(
        {"code": ["a", "b", "c"], "close": [999] * 3, "distances": SECONDS}
    ).cost.any()
