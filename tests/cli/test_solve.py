import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import hcp
from hcp.problems import tsptw

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples" / "data"
STOPS = "name,x,y,close\nYard,0,0,\n[red]Mill\x1b,3,0,3\nQuay,3,4,\nFarm,0,4,\n"


@pytest.fixture
def stops(saved):
    return saved(STOPS, "stops.csv")


@pytest.fixture
def hard(saved):
    return saved(tsptw.write(hcp.generate("tsptw", 60, 500, settings={"width": 5000})), "hard.txt")


def answers(run):
    return [json.loads(line) for line in run.out.splitlines()]


def test_the_answer_is_a_schedule_by_name(cli, stops):
    run = cli("solve", "tsptw", stops)
    head, *schedule = run.out.splitlines()
    assert run.code == 0
    assert head.startswith(f"{stops}: optimal, objective 14, gap 0% (")
    assert schedule[2].split() == ["1", "[red]Mill", "3", "0", "0", "to", "3"]
    assert schedule[-1] == "solution: 1 2 3"
    assert run.err.count("distances are exact") == 1


def test_json_has_the_documented_fields_and_whole_numbers(cli, stops):
    run = cli("solve", "tsptw", stops, "--json")
    (answer,) = answers(run)
    assert '"status": "optimal", "objective": 14, "bound": 14, "solution": [1, 2, 3]' in run.out
    assert answer["file"] == str(stops)
    documented = re.findall(r"`(\w+)`(?=.*\|.*\|$)", _section("### JSON"), re.MULTILINE)
    assert answer.keys() <= set(documented)


@pytest.mark.parametrize("flags", [[], ["--json"]])
@pytest.mark.parametrize(
    ("problem", "name"),
    [("tsptw", "deliveries.csv"), ("tsptw", "tour.txt"), ("portfolio", "assets.csv")],
)
def test_verify_accepts_what_solve_prints_for_the_examples(cli, saved, problem, name, flags):
    solved = cli("solve", problem, EXAMPLES / name, *flags)
    assert "optimal" in solved.out
    verified = cli("verify", problem, EXAMPLES / name, saved(solved.out))
    assert verified.code == 0


def test_a_bad_file_does_not_lose_the_other_answers(cli, stops, saved):
    run = cli("solve", "tsptw", stops, saved("3\n0 1\n"), "absent.txt", stops, "--json")
    assert run.code == 2
    assert [answer["objective"] for answer in answers(run)] == [14, 14]
    assert "input.txt, line 2" in run.err
    assert "absent.txt" in run.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--search", "dfs"], "'beam', 'bab', 'ilds', 'rbs' or 'greedy'"),
        (["--guide", "ratio"], "ratio"),
        (["--time-limit", "-1"], "time_limit"),
        (["--memory-limit", "lots"], "memory_limit"),
        (["--workers", "0"], "--workers"),
        (["--set", "return_deadline=maybe"], "on or off"),
        (["--constraints", "absent.txt"], "absent.txt: there is no such file"),
        (["--plot", "tour.svg"], "--plot draws one answer"),
    ],
)
def test_a_bad_option_is_named_once_before_any_search(cli, stops, arguments, cause):
    run = cli("solve", "tsptw", stops, stops, *arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


def test_a_search_cut_short_says_why(cli, hard):
    run = cli("solve", "tsptw", hard, "--search", "bab", "--pruning", "basic", "--node-limit", 200)
    assert re.match(r".*: feasible, objective \d+, .*stopped at the node limit", run.out)


def test_constraints_come_from_the_line_and_from_a_file(cli, stops, saved):
    rules = saved("# asked for by the farm\n\n3 before 2\n")
    (answer,) = answers(cli("solve", "tsptw", stops, "--constraints", rules, "--json"))
    assert (answer["objective"], answer["solution"]) == (16, [1, 3, 2])
    both = cli("solve", "tsptw", stops, "--constraints", rules, "--constraint", "2 before 3")
    assert ": infeasible" in both.out


def test_a_start_is_the_answer_until_a_better_one_is_found(cli, stops, saved):
    options = ["--start", saved("0 1 3 2 0"), "--pruning", "basic", "--node-limit", 0, "--json"]
    (answer,) = answers(cli("solve", "tsptw", stops, *options))
    assert (answer["status"], answer["solution"]) == ("feasible", [1, 3, 2])
    late = cli("solve", "tsptw", stops, "--start", saved("2 1 3"))
    assert late.code == 2
    assert "after its deadline" in late.err


def test_a_plot_is_written(cli, stops, tmp_path):
    assert cli("solve", "tsptw", stops, "--plot", tmp_path / "tour.svg").code == 0
    assert "Quay" in (tmp_path / "tour.svg").read_text()


def test_a_solution_that_the_checker_refuses_is_a_fault(cli, stops, monkeypatch):
    monkeypatch.setattr(tsptw, "check", lambda instance, solution: 15)
    run = cli("solve", "tsptw", stops, "--json")
    assert (run.code, run.out) == (1, "")
    assert "the checker refused" in run.err


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far(hard):
    screen, terminal = pty.openpty()
    options = ["--search", "bab", "--pruning", "basic", "--time-limit", "60", "--json"]
    command = [sys.executable, "-m", "hcp", "solve", "tsptw", hard, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # the terminal closes with the process; unread, it would block it
            while os.read(screen, 1000):
                pass
        answer = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, answer["status"]) == (0, "feasible")
    assert answer["stop_reason"] == "interrupted"
    assert hcp.verify("tsptw", hard, answer["solution"]) == answer["objective"]


def _section(heading):
    return (ROOT / "docs/guides/solving.md").read_text().split(heading)[1].split("\n## ")[0]
