import pytest

from hcp.errors import InputError
from hcp.files.solutions import parse_solution

NAMES = ("Depot", "Café Lumière", "Mill, north gate", "#7 Harbour")


@pytest.mark.parametrize(
    "text",
    [
        *("3 1 2", "3,1,2\n", "3\n1\n\n2", "[3, 1, 2]", "[3 1 2]", "3 -> 1 -> 2", "3.0;1.0;2.0"),
        "# by hand\n3 1 2  # the best\n",
        'order;Name;arrival\n1;#7 Harbour;8:00\n2;Café Lumière;9:00\n3;"Mill, north gate";9:30',
        "stop\n3\n1\n2\n",
        "3.000000000000000000e+00\n1.000000000000000000e+00\n2.000000000000000000e+00\n",
        "Route #1: 3 1 2\nCost 220\n",
        "a.csv: optimal, objective 220\n  stop  name\n     0  Depot\nsolution: 3 1 2\n",
        "#7 Harbour\ncafé lumière\nMill, north gate\n",
        '#7 Harbour\n"Café Lumière","Mill, north gate"',
        "3 → Café Lumière → Mill, north gate",
        '["#7 Harbour", 1, "Mill, north gate"]',
        '{\n "solution": [3, 1, 2]\n}',
        "NAME : a.tour\nTYPE : TOUR\nTOUR_SECTION\n4\n2\n3\n-1\nEOF\n",
    ],
)
def test_spellings_of_one_solution(text):
    assert parse_solution(text, NAMES).rows == [3, 1, 2]


@pytest.mark.parametrize("text", ["", "[]", "a.txt: optimal, objective 0\nsolution:\n"])
def test_a_solution_may_be_empty(text):
    assert parse_solution(text, None).rows == []


def test_the_answer_to_the_instance_is_picked_among_several():
    text = '{"file": "a.txt", "solution": [1]}\n{"file": "b.txt", "solution": [2], "objective": 7}'
    assert parse_solution(text, None, "data/b.txt")[:2] == ([2], 7)
    with pytest.raises(InputError, match="0 answers for the instance"):
        parse_solution(text, None, "c.txt")


def test_numbers_are_names_only_where_they_cannot_be_rows():
    assert parse_solution("103 102", ("101", "102", "103")).rows == [2, 1]
    assert parse_solution("2 1", ("1", "2", "3")).rows == [2, 1]


@pytest.mark.parametrize(
    ("text", "names", "cause"),
    [
        ("1 two", None, "'two' is not a row number"),
        ("1 2.5", None, "'2.5' is not a row number"),
        ('{"solution": [1,]}', None, "not valid JSON"),
        ("[true]", None, "'True' is not a row number"),
        ("Cafe Lumiere", NAMES, "is 'café lumière' meant"),
        ("Shop", ("Depot", "Shop", "Shop"), "rows 1, 2 are all named 'Shop'"),
        ('{"status": "infeasible", "solution": null}', None, "no list under"),
    ],
)
def test_what_is_no_solution_is_named(text, names, cause):
    with pytest.raises(InputError, match=cause):
        parse_solution(text, names)
