"""The readers and checkers of sop, mpdtsp, cvrp and optw."""

import pytest

import hcp

MATRIX = """TYPE: SOP
DIMENSION: 4
EDGE_WEIGHT_SECTION
4
0 3 5 1000000
-1 0 -1 4
-1 2 0 6
-1 -1 -1 0
"""
LOADS = "CAPACITY: 5\nDEMAND_DIMENSION: 2\nDEMAND_SECTION\n1 0 0\n2 -3 -2\n3 3 2\n4 0 0\n"
ROUTES = """NAME : corner-n4-k2
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 0 3
3 4 3
4 -5 0
DEMAND_SECTION
1 0
2 4
3 6
4 7
DEPOT_SECTION
1
-1
"""
WINDOWS = """4 1 2 1
0 0
0 0 0 0 0 0 0 0 30
1 1 1 5 10.00 1 1 1 0 20
2 6 8 5 25 1 2 1 2 12 13
"""
FILES = {"sop": MATRIX, "mpdtsp": MATRIX + LOADS, "cvrp": ROUTES, "optw": WINDOWS}


@pytest.mark.parametrize(
    ("problem", "old", "new", "objective"),
    [
        ("sop", "SECTION\n4\n", "SECTION\n", 11),
        ("sop", "5 1000000\n", "5.0\t1e6 ", 11),
        ("mpdtsp", "2 -3 -2\n3 3 2\n", "3 3 2\n2 -3 -2\n", 11),
        ("mpdtsp", "CAPACITY: 5", "CAPACITY: 4", None),
        ("mpdtsp", "CAPACITY", "EOF\nCAPACITY", 11),
        ("cvrp", "3 6\n", "3 6.0\n", 22),
        ("cvrp", "-k2", "-k1", None),
        ("cvrp", "-k2", "-k1\nVEHICLES: 2", 22),
        ("cvrp", "-k2", "", 22),
        ("optw", " ", ";", 25),
        ("optw", "12 13", "12 15", 35),
    ],
)
def test_a_file_is_solved(saved, problem, old, new, objective):
    assert old in FILES[problem]
    assert hcp.solve(problem, saved(FILES[problem].replace(old, new))).objective == objective


@pytest.mark.parametrize(
    ("problem", "old", "new", "message"),
    [
        ("sop", "-1 2 0 6", "-1 -1 0 6", "line 3: .*cycle: (2, 3, 2|3, 2, 3)"),
        ("sop", "-1 2 0 6", "-1 -2 0 6", "line 7: a cost must be -1 to"),
        ("sop", "-1 2 0 6", "-1 2.5 0 6", "line 7: a cost must be a whole number"),
        ("sop", "-1 2 0 6", "-1 2 0 99999999999999999999999", "line 7: .*too large"),
        ("sop", "-1 2 0 6", "-1 2 0", "line 3: .*numbers"),
        ("sop", "-1 -1 -1 0\n", "-1 -1 -1 0\n" + LOADS, "line 11: .*try mpdtsp"),
        ("mpdtsp", "3 3 2", "3 3 1", "line 11: commodity 2"),
        ("mpdtsp", "2 -3 -2\n3 3 2", "2 3 -2\n3 -3 2", "line 11: .*cycle"),
        ("mpdtsp", "3 3 2", "3 3", "line 14: expected 3 numbers"),
        ("cvrp", "2 4\n", "2 -4\n", "line 12: a demand must be 0 to"),
        ("cvrp", "1 0\n2", "1 3\n2", "line 10: the depot"),
        ("cvrp", "CAPACITY", "DISTANCE : 9\nCAPACITY", "line 4: .*no DISTANCE"),
        ("optw", "4 1 2 1", "4 1 3 1", "line 1: .*need 4 rows, but the file has 3"),
        ("optw", "12 13", "13 12", "line 5: the window closes before it opens"),
        ("optw", "12 13", "12", "line 5: expected"),
        ("optw", "10.00", "10.5", "line 4: the profit must be a whole number"),
        ("optw", "6 8 5", "6 8 5.25", "line 5: .*--set decimals"),
        ("optw", "2 6 8", "1 6 8", "line 5: .*id 2"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(saved, problem, old, new, message):
    with pytest.raises(hcp.InputError, match=message):
        hcp.read(problem, saved(FILES[problem].replace(old, new)))


@pytest.mark.parametrize(
    ("name", "text", "settings", "distance"),
    [
        ("mine.txt", WINDOWS, {}, 14),
        ("prices.txt", WINDOWS, {}, 14),
        ("pr07.txt", WINDOWS, {}, 141),
        ("mine.txt", WINDOWS.replace("6 8", "6.5 8"), {}, 141),
        ("rc104.txt", WINDOWS.replace("6 8", "6.5 8"), {}, 14),
        ("pr07.txt", WINDOWS + "# decimals: 3", {}, 1414),
        ("pr07.txt", WINDOWS + "# decimals: 3", {"decimals": 0}, 1),
        ("pr07.txt", WINDOWS.replace("1 1 1 5", "1 0.29 0 5"), {}, 29),  # 28.999… in floats
    ],
)
def test_distances_are_truncated_to_the_right_decimals(saved, name, text, settings, distance):
    assert hcp.read("optw", saved(text, name), settings=settings).distance[0, 1] == distance


@pytest.mark.parametrize(
    ("problem", "old", "new", "solution", "message"),
    [
        ("sop", "", "", [1, 2, 3], "node 2 must come before node 1"),
        ("sop", "", "", [2, 3, 1], "must end at node 3"),
        ("sop", "", "", [2, 3], "never visits node 1"),
        ("mpdtsp", "0 -1 4", "0 1 4", [1, 2, 3], "before its pickup"),
        ("mpdtsp", "CAPACITY: 5", "CAPACITY: 4", [2, 1, 3], "load after node 2 is 5"),
        ("cvrp", "", "", [1, 3, 0, 2], "route 1 carries 11"),
        ("cvrp", "", "", [1, 0, 2, 0, 3], "3 routes for 2 vehicles"),
        ("cvrp", "", "", [1, 2, 0], "no route serves customer 3"),
        ("optw", "", "", [1, 2], "customer 2 is reached at 15, after it closes at 13"),
        ("optw", "0 30", "0 26", [2], "the depot is reached at 27"),
        ("optw", "", "", [1, 1], "served twice"),
    ],
)
def test_a_checker_names_the_broken_rule(saved, problem, old, new, solution, message):
    with pytest.raises(hcp.Violation, match=message):
        hcp.verify(problem, saved(FILES[problem].replace(old, new)), solution)
