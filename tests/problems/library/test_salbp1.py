import pytest

import hcp
from tests.problems.library.cases.salbp1 import optimum, random_instance

LINE = """<number of tasks>
3
<cycle time>
1000
<order strength>
0,667
<task times>
1 600
3 400
2 700
<precedence relations>
1,2
2,3
<end>"""


@pytest.mark.parametrize(
    "text",
    [LINE, f"My line\n{LINE.upper()}", LINE.replace(">\n1000", "> 1,000"), LINE.replace(",", " ")],
)
def test_a_line_is_read_however_it_is_typed(saved, text):
    time, cycle, precedences = hcp.read("salbp1", saved(text, "line.alb"))
    assert (time.tolist(), cycle, precedences.tolist()) == ([600, 700, 400], 1000, [[0, 1], [1, 2]])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2,3", "2,4", "line 13: a task must be 1 to 3"),
        ("2,3", "2,1", "line 13: the precedences form a cycle"),
        ("3 400", "1 400", "line 9: task 1 is given a second time"),
        ("3 400\n", "", "line 9: <task times> ends without task 3"),
        ("<end>", "<setup times>", "line 14: simple line balancing has no section"),
    ],
)
def test_a_bad_file_gets_its_line(saved, old, new, cause):
    with pytest.raises(hcp.InputError, match=cause):
        hcp.read("salbp1", saved(LINE.replace(old, new), "line.alb"))


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_both_directions_agree_with_brute_force(direction):
    for seed in range(100, 160):
        instance = random_instance(seed)
        result = hcp.solve("salbp1", instance, settings={"direction": direction})
        assert result.objective == optimum(instance), seed


def test_the_checker_holds_to_the_precedences(saved):
    with pytest.raises(hcp.Violation, match="task 1 must precede task 2"):
        hcp.verify("salbp1", saved(LINE, "line.alb"), [0, 1, 0])
