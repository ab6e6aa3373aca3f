"""TSPLIB, and the columns of Dumas and Solomon."""

from itertools import product

import numpy as np
import pytest

from hcp.errors import InputError
from hcp.problems.tsptw import check, read, write

WINDOWS = "TIME_WINDOW_SECTION\n1 0 90\n3 5 30\n2 0 20\n"
EXPLICIT = (
    "NAME : three\nCOMMENT : x, y\nTYPE : TSPTW\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
    "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n9999 4 6\n4 9999 5\n6 5 9999\n"
    + WINDOWS
)
EUCLIDEAN = (
    "type: tsptw\ndimension: 3\nedge_weight_type: euc_2d\n"
    "NODE_COORD_SECTION\n1 0 0\n2 1.5 2\n3 -1 1\n" + WINDOWS
)
HEADINGS = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME\n"
POINTS = np.random.default_rng(4).integers(0, 30, (15, 2))
ROWS = "".join(f"{at + 1} {x}.00 {y} 9 0 500 {at % 2}\n" for at, (x, y) in enumerate(POINTS))
DISTANCES = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 4 6 4\n0 5 6 5 0"),
        ("UPPER_ROW", "4 6\n5"),
        ("LOWER_ROW", "4\n6 5"),
        ("UPPER_DIAG_ROW", "0 4 6\n0 5\n0"),
        ("LOWER_DIAG_ROW", "0 4 0 6 5 0"),
        ("UPPER_COL", "4 6 5"),
    ],
)
def test_tsplib_layouts_of_one_matrix(saved, layout, numbers):
    text = EXPLICIT.replace("FULL_MATRIX", layout).replace("9999 4 6\n4 9999 5\n6 5 9999", numbers)
    instance = read(saved(text))
    assert instance.cost.tolist() == [[0, 4, 6], [4, 0, 5], [6, 5, 0]]
    assert (instance.open.tolist(), instance.close.tolist()) == ([0, 0, 5], [90, 20, 30])


def test_tsplib_rounds_halves_up_unless_told_otherwise(saved):
    assert read(saved(EUCLIDEAN)).cost[0].tolist() == [0, 3, 1]
    assert read(saved(EUCLIDEAN), distances="ceiling").cost[0].tolist() == [0, 3, 2]


def test_service_takes_time_and_costs_nothing_and_any_node_is_the_depot(saved):
    text = EXPLICIT + "SERVICE_TIME_SECTION\n1 2\n2 0\n3 3\nDEPOT_SECTION\n2\n-1\nEOF\n"
    instance = read(saved(text))
    assert instance.depot == 1
    assert (instance.travel - instance.cost).tolist() == [[0, 2, 2], [0, 0, 0], [3, 3, 0]]
    assert check(instance, [0, 2]) == 15
    again = read(saved(write(instance)))
    assert (again.depot, again.travel.tolist()) == (1, instance.travel.tolist())


def test_a_dumas_title_brings_his_convention(saved):
    expected = np.floor(DISTANCES)
    for i, j, k in product(range(len(POINTS)), repeat=3):
        expected[i, j] = min(expected[i, j], expected[i, k] + expected[k, j])
    assert not np.array_equal(expected, np.floor(DISTANCES))
    path = saved(f"!! n14w20.001  16.75 391\n\n{HEADINGS}{ROWS}999 0.00 0 0 0 0 0\n\nnotes")
    assert np.array_equal(read(path).cost, expected)
    assert "Dumas" in read(path).notes[0]
    assert np.array_equal(read(path, distances="truncated").cost, np.floor(DISTANCES))


@pytest.mark.parametrize("top", ["", f"C101\n\nVEHICLE\nNUMBER CAPACITY\n 25 200\n\n{HEADINGS}"])
def test_other_column_files_have_exact_distances(saved, top):
    instance = read(saved(top + ROWS))
    assert np.allclose(instance.cost / 1e9, DISTANCES, atol=1e-9, rtol=0)
    assert instance.service[:3].tolist() == [0, 10**9, 0]
    assert "distances are exact" in instance.notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EXPLICIT.replace(": TSPTW", ": CVRPTW"), "line 3: TYPE must be .*, not 'CVRPTW'"),
        (EXPLICIT.replace(": 3", ": 3000000000"), "line 4: 3,000,000,000 stops are more than"),
        (EXPLICIT.replace("DIMENSION : 3\n", ""), "DIMENSION is missing"),
        (EXPLICIT.replace("4 9999 5", "4 9999"), "line 7: this section has 8 numbers"),
        (EXPLICIT.replace("4 9999 5", "4 9999 -5"), "line 9: a travel time cannot be negative"),
        (EXPLICIT.replace(WINDOWS, ""), "TIME_WINDOW_SECTION is missing"),
        (EXPLICIT.replace("2 0 20\n", ""), "line 11: this section lacks node 2"),
        (EXPLICIT.replace("2 0 20", "3 0 20"), "line 14: node 3 appears twice"),
        (EXPLICIT.replace("2 0 20", "0 0 20"), "line 14: there is no node 0"),
        (EXPLICIT + "DEPOT_SECTION\n1\n2\n-1\n", "line 17: a tour has one depot"),
        (EUCLIDEAN.replace("euc_2d", "SPECIAL"), "line 3: EDGE_WEIGHT_TYPE must be"),
        (f"{HEADINGS}1 0 0 0 0 9 0\n2 1 1 0 9 0\n", "line 3: expected number, x, y"),
        (f"!! n20w20.001\n{HEADINGS}{ROWS}", "line 17: the file ends here, before the 20"),
    ],
)
def test_a_malformed_file_names_the_line_and_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(text))
