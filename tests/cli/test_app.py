import subprocess
import sys

import pytest

import hcp.problems


def test_help_lists_the_commands_and_loads_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "hcp", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    for command in ("solve", "generate", "verify", "check", "train", "tune", "bench", "report"):
        assert f"\n  {command} " in run.stdout
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"ray", "torch", "numba", "pandas"}


def test_problems_lists_each_built_in_and_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "hcp", "problems"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    entries = {entry.split()[0]: entry for entry in run.stdout.split("\n\n")}
    assert entries.keys() == hcp.problems.BUILT_IN.keys()
    assert all("\n  file " in entry for entry in entries.values())
    assert "policies   dqn, ppo" in entries["tsptw"]
    assert "settings   rows=products" in entries["mosp"]
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert not imported & {"ray", "torch", "numba"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["resolve"], "No such command 'resolve'"),
        (["problems", "tsp"], "there is no built-in problem 'tsp', only "),
        (["solve", "tsptw"], "Missing argument"),
        (["solve", "tsptw", "a.txt", "--fast"], "No such option"),
        (["solve", "tsptw", "a.txt", "--node-limit", "many"], "--node-limit"),
        (["solve", "tsptw", "a.txt", "--set", "speed"], "expected KEY=VALUE, not 'speed'"),
        (["verify", "tsptw", "two\nlines.txt", "1"], "two lines.txt"),
    ],
)
def test_bad_usage_gets_one_line_and_exit_code_2(cli, arguments, cause):
    run = cli(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [(KeyError("x"), 1, "hcp: internal error at "), (KeyboardInterrupt(), 130, "")],
)
def test_a_fault_or_an_interrupt_has_no_traceback(cli, monkeypatch, error, code, message):
    def fail(name):
        raise error

    monkeypatch.setattr(hcp.problems, "load_model", fail)
    run = cli("verify", "tsptw", "a.txt", "1")
    assert run.code == code
    assert run.err.startswith(message)
    assert run.err.count("\n") <= 1
