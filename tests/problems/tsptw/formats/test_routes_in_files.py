"""Closed legs, several windows, no windows, and TSPLIB's distances."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hcp.errors import InputError
from hcp.problems.tsptw.formats.reading import from_python, read
from hcp.problems.tsptw.formats.writing import write
from hcp.problems.tsptw.instance import NO_DEADLINE, Numbers

NAMES = "name\nYard\nInn\nQuay\n"


@pytest.fixture
def load(tmp_path):
    def load(text, legs=None):
        (tmp_path / "stops").write_text(text)
        (tmp_path / "legs").write_text(legs or "")
        return read(tmp_path / "stops", matrix=legs and str(tmp_path / "legs"))

    return load


def costs(instance):
    closed = False if instance.closed is None else instance.closed
    return np.where(closed, -1, instance.cost).tolist()


def test_nan_in_a_bare_matrix_is_refused_off_its_diagonal(load):
    assert costs(load("2\nnan 1\n2 nan\n0 9\n0 9")) == [[0, 1], [2, 0]]
    with pytest.raises(InputError, match="line 3: a travel time must be a number, not 'nan'"):
        load("2\n0 1\nnan 0\n0 9\n0 9")


@pytest.mark.parametrize("gap", ["inf", "-", "", "null", "NaN"])
def test_a_gap_is_a_closed_leg_in_every_file(load, gap):
    rows = ["0,1,2", f"3,0,{gap}", "5,6,0"]
    named = [f"{name},{row}" for name, row in zip(NAMES.split()[1:], rows, strict=True)]
    pairs = "from,to,time\nYard,Inn,1\nYard,Quay,2\nInn,Yard,3\nQuay,Yard,5\nQuay,Inn,6\n"
    for instance in [
        load("\n".join(["3", *rows, *["0,99"] * 3]).replace("NaN", "inf")),
        load(NAMES, "\n".join(rows)),
        load("\n".join(["name,Yard,Inn,Quay", *named])),
        load(NAMES, pairs),
        load(NAMES, f"{pairs}Inn,Quay,{gap}"),
    ]:
        assert costs(instance) == costs(load(write(instance))) == [[0, 1, 2], [3, 0, -1], [5, 6, 0]]
        assert "1 leg cannot be taken" in " ".join(instance.notes)


@pytest.mark.parametrize("gap", [None, np.nan, np.inf, np.ma.masked])
def test_a_gap_is_a_closed_leg_from_python(gap):
    rows = [[0, 1, 2], [3, 0, gap], [5, 6, 0]]
    for travel in (rows, np.ma.masked_equal([[0, 1, 2], [3, 0, 4], [5, 6, 0]], 4)):
        instance = from_python({"close": [99] * 3, "travel": travel})
        assert costs(instance) == [[0, 1, 2], [3, 0, -1], [5, 6, 0]]


def test_a_triangle_with_a_gap_is_closed_both_ways(load):
    instance = load(NAMES, ",Yard,Inn,Quay\nYard,0,1,-\nInn,,0,4\nQuay,,,0")
    assert costs(instance) == [[0, 1, -1], [1, 0, 4], [-1, 4, 0]]


def test_a_sparse_list_with_no_leg_back_is_in_doubt(load):
    with pytest.raises(InputError, match="no leg is listed both ways"):
        load(NAMES, "from,to,time\nYard,Inn,1\nQuay,Inn,2\n")


@pytest.mark.parametrize(
    ("headings", "depot", "cells"),
    [
        *(
            ("window", "", f'"9:00-10:00{joint}14:00-15:00"')
            for joint in ("; ", ", ", ",", " and ", " / ", " ", " & ", "\n")
        ),
        ("hours", "", '"2-3 pm, 9-10 am"'),
        ("window", "", '"[[540, 600], [840, 900]]"'),
        ("open,close,open 2,close 2", "8:00,18:00,,", "9:00,10:00,14:00,15:00"),
        ("open1 (h),close1 (h),Open2 (min),Close2 (min)", ",,,", "9,10,840,900"),
        ("window,2nd window", ",", "540-600,840-900"),
        ("window,close", ",", "9:00-10:00; 14:00-16:00; 17:00-18:00,15:00"),
    ],
)
def test_several_windows(load, headings, depot, cells):
    instance = load(f"x,y,{headings}\n0,0,{depot}\n3,4,{cells}\n")
    assert Numbers(instance).windows(1) == [(540, 600), (840, 900)]
    with pytest.raises(InputError, match="several windows"):
        write(instance)


@pytest.mark.parametrize(
    "windows",
    [
        [(0, 999), [(840, 900), (540, 600)]],
        [None, ["9:00-10:00", "14:00-15:00"]],
        [[(0, 999)], [(540, 570), (560, 600), (840, 900)]],
        np.array([[[0, 999], [np.nan, np.nan]], [[540, 600], [840, 900]]]),
        pd.Series([[(0, 999)], [(540, 600), (840, 900)]]),
    ],
)
def test_several_windows_from_python(windows):
    instance = from_python({"x": [0, 3], "y": [0, 4], "windows": windows})
    assert Numbers(instance).windows(1) == [(540, 600), (840, 900)]


def test_a_table_needs_no_windows_unless_a_column_looks_like_them(load):
    instance = load("x,y\n0,0\n3,4\n")
    assert (instance.close == NO_DEADLINE).all()
    with pytest.raises(InputError, match="end other than the depot"):
        write(replace(instance, end="anywhere"))
    with pytest.raises(InputError, match="no column close"):
        load("x,y,Frist\n0,0,18:00\n3,4,9:00\n")


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_3D", "2 3 6.4", 7),
        ("CEIL_2D", "3 4.1", 6),
        ("MAN_2D", "-1.2 2.3", 4),
        ("MAN_3D", "1 2 3.4", 6),
        ("MAX_2D", "-7.5 2", 8),
        ("MAX_3D", "1 2 9.4", 9),
        ("ATT", "30 10", 10),
        ("ATT", "30 11", 11),
        ("GEO", "0 -1.30", 167),  # a degree and a half along the equator
        ("GEOM", "0 1", 111324),
        ("XRAY1", "359 0.5 0", 100),
        ("XRAY2", "0 3 0", 200),
    ],
)
def test_tsplib_distances(load, kind, point, distance):
    origin = " 0" * len(point.split())
    head = f"TYPE: TSP (Smith)\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\n"
    text = f"{head}NODE_COORD_SECTION\n1{origin}\n2 {point}\n"
    assert costs(load(text)) == [[0, distance], [distance, 0]]
    with pytest.raises(InputError, match="FIXED_EDGES_SECTION"):
        load(text + "FIXED_EDGES_SECTION\n1 2\n-1\n")
