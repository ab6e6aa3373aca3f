"""Graph-clear, open stacks and talent scheduling: their files, and values worked out by hand."""

from itertools import permutations

import pytest

import hcp
from hcp.problems import load_model
from tests.problems.library.cases.mosp import random_instance

PATH = "3 2\n5 2 4\n0 1 0\n1 0 3\n0 3 0\n"
STACKS = "4 3\n1 0 0\n0 1 1\n1 1 0\n0 0 1\n"
FILM = "3\n2\n1 0 1 10\n1 1 0 3\n2 5 1\n"


@pytest.mark.parametrize(
    ("problem", "text", "solution", "value"),
    [
        ("graphclear", PATH, [0, 1, 2], 7),
        ("graphclear", PATH, [2, 0, 1], 9),
        ("mosp", STACKS, [0, 1, 2, 3], 3),
        ("mosp", STACKS, [0, 2, 1, 3], 2),
        ("talent", f"pilot\n{FILM}", [0, 1, 2], 101),
        ("talent", f"pilot\n{FILM}", [2, 0, 1], 51),
    ],
)
def test_the_checkers_count_as_the_problems_are_defined(problem, text, solution, value, saved):
    model = load_model(problem)
    assert model.check(model.load(saved(text)), solution) == value


@pytest.mark.parametrize("name", ["", "pilot.dat\n", "Two words\n", "1984\n", "pilot ", "2nd\n"])
@pytest.mark.parametrize("film", [FILM, FILM.replace("\n", " ", 1)])
def test_a_film_may_have_any_name(name, film, saved):
    plays, wage, days = hcp.read("talent", saved(name + film))
    assert plays.tolist() == [[1, 0, 1], [1, 1, 0]]
    assert (wage.tolist(), days.tolist()) == ([10, 3], [2, 5, 1])


def test_a_setting_reads_a_row_for_each_customer(saved):
    transposed = saved("3 4\n1 0 1 0\n0 1 1 0\n0 1 0 1\n")
    instance = hcp.read("mosp", transposed, settings={"rows": "customers"})
    assert load_model("mosp").write(instance) == STACKS


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        ("graphclear", PATH.replace("0 3 0", "0 2 0"), "line 4: the matrix must be symmetric"),
        ("graphclear", PATH.replace("0 3 0", "0 3 1"), "line 5: node 2 has an edge to itself"),
        ("graphclear", "2001 0\n", "line 1: the number of nodes must be 1 to 2,000"),
        ("mosp", STACKS.replace("1 1 0", "1 2 0"), "line 4: an entry must be 0 or 1, not '2'"),
        ("mosp", STACKS.replace("4 3", "3 4"), "line 1: this announces 3 rows of 4, but 4 rows"),
        ("talent", FILM.replace("1 1 0 3", "1 3 1 0"), "line 4: an actor's entry for a scene"),
        ("talent", f"pilot\n{FILM[:-2]}", "line 6: the file ends 1 number short"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(problem, text, message, saved):
    with pytest.raises(hcp.InputError, match=message):
        hcp.read(problem, saved(text))


@pytest.mark.parametrize(
    ("problem", "source", "message"),
    [
        ("graphclear", {"sweep": [1, 2], "block": [[0]]}, "block must have the shape"),
        ("mosp", {"ordered": [[0.5]]}, "ordered must hold whole numbers from 0 to 1"),
        ("talent", {"plays": [[1]], "wage": [-1], "days": [1]}, "wage must hold whole numbers"),
    ],
)
def test_bad_arrays_are_refused(problem, source, message):
    with pytest.raises(hcp.InputError, match=message):
        hcp.solve(problem, source)


def test_any_order_of_products_is_a_start_that_loses_nothing():
    model = load_model("mosp")
    for seed in (3, 35, 43, 51):
        instance = random_instance(seed)
        for order in permutations(range(len(instance.ordered))):
            result = hcp.solve("mosp", instance, start=list(order), node_limit=1)
            assert result.checked
            assert result.objective <= model.check(instance, order)


@pytest.mark.parametrize(("problem", "text"), [("mosp", STACKS), ("talent", "2 1\n1 1 4\n1 1")])
def test_side_constraints_are_refused_where_actions_are_not_rows(problem, text, saved):
    with pytest.raises(hcp.InputError, match="takes no side constraints"):
        hcp.solve(problem, saved(text), constraints=["1 before 0"])
