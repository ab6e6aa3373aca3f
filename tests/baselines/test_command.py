"""An outside program as a method."""

import json
import sys
from contextlib import suppress

import psutil
import pytest

from hcp.baselines.registry import run_baseline
from hcp.problems import load_model
from hcp.search.options import Options

# The tour 1 2 costs 3, and 2 1 costs 15.
INSTANCE = "3\n0 1 5\n5 0 1\n1 5 0\n0 99\n0 99\n0 99\n"


@pytest.fixture
def instance(saved):
    return load_model("tsptw").load(saved(INSTANCE))


@pytest.fixture
def script(run, instance):
    def run_script(text, *arguments, **keys):
        return run("command", "tsptw", instance, command=["sh", "-c", text, *arguments], **keys)

    return run_script


def test_keeps_the_best_solution_and_skips_other_lines(script):
    result = script("echo starting 3 threads; echo 2 1; echo '[1, 2]'; echo 2,1; echo {}")
    assert (result.status, result.solution, result.objective) == ("feasible", [1, 2], 3)
    assert [objective for _, objective in result.trace] == [15, 3]


@pytest.mark.parametrize(
    ("claims", "status", "checked"),
    [
        ({"solution": [1, 2], "status": "optimal", "objective": 3}, "optimal", True),
        ({"solution": [1, 2], "status": "optimal", "objective": 2}, "feasible", False),
        ({"solution": [1, 2], "status": "optimal", "bound": 1}, "feasible", True),
        ({"solution": [1, 1], "status": "optimal"}, "unknown", False),
        ({"solution": [1, 7]}, "unknown", False),
        ({"status": "infeasible"}, "infeasible", None),
    ],
)
def test_claims_stand_only_where_the_checker_agrees(claims, status, checked, script):
    result = script('printf %s "$0"', json.dumps(claims))
    assert (result.status, result.checked) == (status, checked)


@pytest.mark.parametrize(
    ("last", "status"),
    [
        ({"status": "optimal"}, "optimal"),
        ({"status": "optimal", "solution": [2, 1]}, "feasible"),
        ({"status": "infeasible"}, "feasible"),
    ],
)
def test_a_last_claim_must_fit_the_solutions_before_it(last, status, script):
    result = script('echo 1 2; echo "$0"', json.dumps(last))
    assert (result.status, result.objective) == (status, 3)


def test_rows_may_count_from_one(script):
    assert script("echo 2 3", first_row=1).solution == [1, 2]


def test_silence_is_explained(script):
    result = script("true")
    assert (result.status, result.notes[-1]) == ("unknown", "the program printed no solution")


def test_placeholders_are_filled_and_nothing_else_is_expanded(script, tmp_path):
    out = tmp_path / "seen"
    words = ("{time_limit}", "--seed={seed}", "{node_limit}", "$HOME; {other}", "{file}")
    script('echo "$1|$2|$3|$4" | cat - "$5" > "$0"', str(out), *words, time_limit=30, seed=7)
    assert out.read_text() == "30|--seed=7|inf|$HOME; {other}\n" + INSTANCE


def test_a_program_beside_the_suite_gets_the_file_last(instance, saved, tmp_path):
    text = f"#!{sys.executable} -S\nimport sys\nprint(*range(1, int(open(sys.argv[2]).readline())))"
    saved(text, "my solver").chmod(0o755)
    parameters = {"command": "'./my solver' --quick"}
    model = load_model("tsptw")
    assert run_baseline("command", model, instance, Options(), {}, parameters, tmp_path).checked


def test_the_limit_ends_the_program_and_its_children(script, tmp_path):
    text = 'trap "" TERM; sleep 60 & echo $! > "$0"; echo 2 1; printf 1; wait'
    result = script(text, str(tmp_path / "child"), time_limit=1)
    assert (result.solution, result.stop_reason) == ([2, 1], "time_limit")
    child = int((tmp_path / "child").read_text())
    with suppress(psutil.NoSuchProcess):
        assert psutil.Process(child).status() != psutil.STATUS_SLEEPING


def test_a_solution_printed_on_being_stopped_counts(script):
    result = script('trap "echo 1 2; exit" TERM; sleep 60 & wait', time_limit=1)
    assert (result.solution, result.stop_reason) == ([1, 2], "time_limit")


def test_a_failure_names_the_exit_code_and_the_complaint(script):
    with pytest.raises(RuntimeError, match="sh exited with code 4: no licence"):
        script("echo 1 2; echo no licence >&2; exit 4")
