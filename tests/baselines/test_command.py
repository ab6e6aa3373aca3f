"""An outside program as a method."""

import json
import sys
from contextlib import suppress

import psutil
import pytest

from hcp.baselines.registry import run_baseline
from hcp.baselines.running import command
from hcp.baselines.running.job import Usage
from hcp.baselines.running.process import Ending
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


@pytest.mark.parametrize("end", [r"\r", r"\r\n"])
def test_lines_may_end_as_on_other_systems(end, script):
    result = script(f"printf '2 1{end}1 2{end}'")
    assert ([objective for _, objective in result.trace], result.unread_lines) == ([15, 3], 0)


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


@pytest.mark.parametrize("start", ["setsid", "timeout 600", "env -i setsid --fork"])
def test_children_that_leave_the_group_end_with_the_program(start, script, tmp_path):
    child = f'({start} sh -c \'trap "" TERM; echo $$ > "$0"; exec sleep 600\' "$0" &)'
    script(f'{child}; until [ -s "$0" ]; do sleep 0.01; done', str(tmp_path / "child"))
    assert not psutil.pid_exists(int((tmp_path / "child").read_text()))


def test_a_program_that_cannot_start_is_named(instance, saved, tmp_path):
    saved("#!/no/such/shell\n", "solver").chmod(0o755)
    given = load_model("tsptw"), instance, Options(), {}, {"command": "./solver"}, tmp_path
    with pytest.raises(RuntimeError, match="solver could not be started: No such file"):
        run_baseline("command", *given)


@pytest.mark.parametrize(
    ("line", "cause", "solution"),
    [
        ('{"solution": [1, 2], "status": "stopped"}', "status: input should be", [1, 2]),
        ('{"solution": [1, 2], "bound": Infinity}', "bound: input should be", [1, 2]),
        ('{"solution": "1 2"}', "solution: input should be", None),
        ('{"solution": [1, 99999999999]}', "solution: input should be less", None),
        ("{'solution': [1, 2]}", "not JSON", None),
        ('{"tour": [1, 2]}', "neither a solution nor a status", None),
        ("1.5 2.5", "expected row numbers", None),
        ("tour: 1 2", "expected row numbers", None),
    ],
)
def test_a_line_that_cannot_be_read_is_reported(line, cause, solution, script):
    result = script('echo; echo "$0"', line)
    assert (result.solution, result.unread_lines) == (solution, 1)
    assert any("line 2" in note and cause in note for note in result.notes)


def test_logs_do_not_hide_a_lost_answer_and_its_proof_is_not_given_to_another(script):
    logs = "for n in a b c d e; do echo log $n; done"
    result = script(f'{logs}; echo 2 1; echo "1; 2"; echo "$0"', '{"status": "optimal"}')
    assert (result.status, result.objective) == ("feasible", 15)
    assert any("'1; 2'" in note for note in result.notes)


PROOF = '{"solution": [1, 2], "status": "optimal", "bound": 3}'


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ({9.0: PROOF}, ("optimal", 3, 3, "finished")),
        ({9.0: PROOF, 10.1: "1 2"}, ("optimal", 3, 3, "finished")),
        ({1.0: "2 1", 10.15: PROOF}, ("feasible", 3, None, "time_limit")),
        ({1.0: "2 1", 10.3: PROOF}, ("feasible", 15, None, "time_limit")),
        ({10.1: '{"status": "infeasible"}'}, ("unknown", None, None, "time_limit")),
    ],
)
def test_a_line_counts_by_when_it_was_printed(lines, expected, script, monkeypatch):
    def replay(arguments, folder, seconds, on_line):
        for moment, line in lines.items():
            on_line(line, moment)
        return Ending(-9, True, 10.5, Usage(1.0, 1), "", "")

    monkeypatch.setattr(command, "run_program", replay)
    result = script("", time_limit=10)
    assert (result.status, result.objective, result.bound, result.stop_reason) == expected
    assert (result.seconds < 10) == (result.status == "optimal")
