"""The example models against brute force that shares nothing with them."""

import json
from itertools import accumulate, pairwise, permutations, product
from pathlib import Path

import numpy as np
import pytest

import hcp
from hcp.cli.app import run

EXAMPLES = Path(__file__).parents[2] / "examples"
SEARCHES = ["bab", "ilds", "rbs", "beam"]


def solve_file(capsys, model, file):
    assert run(["solve", str(EXAMPLES / model), str(file), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def best_packing(weight, value, capacity):
    packings = product((0, 1), repeat=len(weight))
    return max(np.dot(value, taken) for taken in packings if np.dot(weight, taken) <= capacity)


def least_tardiness(duration, due, weight):
    def cost(order):
        ends = accumulate(duration[job] for job in order)
        return sum(weight[j] * max(0, end - due[j]) for j, end in zip(order, ends, strict=True))

    return min(map(cost, permutations(range(len(due)))))


def cheapest_order(cost):
    paths = ([0, *middle, len(cost) - 1] for middle in permutations(range(1, len(cost) - 1)))
    return min(
        sum(cost[leg] for leg in pairwise(path))
        for path in paths
        if not np.triu(cost[np.ix_(path, path)] == -1).any()
    )


@pytest.mark.parametrize(
    ("name", "brute_force"), [("knapsack", best_packing), ("tardiness", least_tardiness)]
)
def test_the_json_examples_are_solved_from_the_command_line(name, brute_force, capsys):
    file = EXAMPLES / "data" / f"{name}.json"
    answer = solve_file(capsys, f"{name}.py", file)
    assert answer["status"] == "optimal"
    assert answer["objective"] == brute_force(**json.loads(file.read_text()))


@pytest.mark.parametrize("search", SEARCHES)
def test_knapsack_takes_arrays_from_python(search):
    weight, value = np.random.default_rng(1).integers(0, 30, (2, 9))
    data = {"weight": weight, "value": value, "capacity": 50}
    result = hcp.solve(EXAMPLES / "knapsack.py", data, search=search)
    assert (result.status, result.objective) == ("optimal", best_packing(**data))
    assert np.dot(value, result.solution) == result.objective


def test_generated_sop_files_are_solved(tmp_path, capsys):
    model = str(EXAMPLES / "sop.py")
    assert run(["generate", model, "--size", "8", "--seeds", "1-3", "--out", str(tmp_path)]) == 0
    files = sorted(tmp_path.glob("*.sop"))
    assert len(files) == 3
    for file in files:
        cost = np.loadtxt(file, int, skiprows=6, max_rows=8)
        answer = solve_file(capsys, "sop.py", file)
        assert (answer["status"], answer["objective"]) == ("optimal", cheapest_order(cost))


def test_a_cycle_of_precedences_is_infeasible():
    cost = [[0, 1, 1, 1], [-1, 0, -1, 1], [-1, -1, 0, 1], [-1, -1, -1, 0]]
    assert hcp.solve(EXAMPLES / "sop.py", {"cost": cost}).status == "infeasible"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DIMENSION: 3\nEDGE_WEIGHT_SECTION\n0 1 2\nEOF", "DIMENSION is 3, but there are 3 costs"),
        ("DIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 x -1 0", "a matrix of integers"),
    ],
)
def test_a_bad_sop_file_gets_one_line(text, message, tmp_path, capsys):
    file = tmp_path / "bad.sop"
    file.write_text(text)
    assert run(["solve", str(EXAMPLES / "sop.py"), str(file)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "bad.sop" in line
    assert message in line
