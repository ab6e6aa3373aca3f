import pytest

import hcp

STOPS = "name,x,y,close\nYard,0,0,\nMill,3,0,3\nQuay,3,4,\nFarm,0,4,\n"


@pytest.fixture
def stops(saved):
    return saved(STOPS, "stops.csv")


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3",
        "0 1 2 3 0",
        "Yard\nMill\nQuay\nFarm\n",
        '{"solution": [1, 2, 3], "objective": 14.0}',
        "TYPE : TOUR\nTOUR_SECTION\n3\n4\n1\n2\n-1\nEOF\n",
    ],
)
def test_a_valid_tour_gets_its_objective_and_schedule(cli, stops, saved, text):
    run = cli("verify", "tsptw", stops, saved(text))
    assert run.code == 0
    assert run.out.splitlines()[:4] == [
        "valid, objective 14",
        "  stop  name  arrival  wait  window",
        "     0  Yard        0     0  0 to any time",
        "     1  Mill        3     0  0 to 3",
    ]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("2 1 3", "stop 1 (Mill) is reached at 9, after its deadline of 3"),
        ("1 2", "the tour never visits stop 3 (Farm)"),
        ("1 2 3 4", "there is no stop 4: the rows are 0 to 3"),
        ("1 0 2 3", "the depot is visited in the middle of the tour"),
        ('{"solution": [1, 2, 3], "objective": 13}', "the objective is 14, not the stated 13"),
    ],
)
def test_a_violation_is_named_with_exit_code_3(cli, stops, saved, text, rule):
    run = cli("verify", "tsptw", stops, saved(text))
    assert (run.code, run.out) == (3, f"violated: {rule}\n")


def test_rows_may_be_given_in_place(cli, saved):
    assets = saved("price,mean\n4,30\n5,2\n6,1\n")
    assert cli("verify", "portfolio", assets, "0,1", "--set", "budget=9").code == 0
    assert cli("verify", "portfolio", assets, "0,2", "--set", "budget=9").code == 3


def test_a_solution_that_cannot_be_read_is_bad_input(cli, stops, saved):
    assert cli("verify", "tsptw", stops, stops.with_name("absent.txt")).code == 2
    run = cli("verify", "tsptw", stops, saved("Mill, Qay, Farm"))
    assert run.code == 2
    assert "input.txt: 'Qay' is neither a row number nor a name" in run.err


def test_from_python_by_rows_names_or_file(stops, saved):
    instance = hcp.read("tsptw", stops)
    for solution in (range(4), ["Mill", "Quay", "Farm"], saved("1 2 3")):
        assert hcp.verify("tsptw", instance, solution) == 14
    with pytest.raises(hcp.Violation, match="is reached at 9"):
        hcp.verify("tsptw", stops, [2, 1, 3])
