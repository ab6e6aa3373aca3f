"""Regular samples of a suite, and data whose place comes from the environment."""

import tempfile
from pathlib import Path

import pytest

from hcp.errors import InputError
from hcp.harness.benchmark import open_benchmark
from hcp.harness.suite.file import read_suite
from hcp.harness.suite.instances import Spool
from hcp.harness.suite.plan import Plan

SUITE = """
every = 3
methods = [{ name = "beam", time_limit = 1 }]

[[instances]]
name = "files"
problem = "binpacking"
files = "${BOXES:-data}/boxes/*"
best_known = "${BOXES:-data}/best.csv"

[[instances]]
name = "made"
problem = "binpacking"
generate = { size = 3, seeds = "1-5" }
every = 2
"""


def fill(folder, count):
    (folder / "boxes").mkdir(parents=True)
    for number in range(count):
        (folder / "boxes" / f"{number}.txt").write_text(f"1 10 {number + 1}")
    (folder / "best.csv").write_text("file,best_known\nboxes/1.txt,1\n")


def plan_of(path, every=None):
    with tempfile.TemporaryFile() as file:
        return Plan(read_suite(path, every), Spool(file))


def names(plan, set_name):
    return [entry.name for entry in plan.entries if entry.set == set_name]


def test_a_sample_is_regular_and_its_runs_are_those_of_the_whole(tmp_path, saved):
    fill(tmp_path / "data", 7)
    suite = saved(SUITE, "suite.toml")
    sample, whole = plan_of(suite), plan_of(suite, every=1)
    assert names(sample, "files") == ["0.txt", "3.txt", "6.txt"]
    assert names(sample, "made") == ["001", "003", "005"]
    assert len(whole.entries) == 12 and set(sample.hashes) < set(whole.hashes)
    assert sample.available == whole.available == {"files": 7}


def test_the_results_record_the_sample_and_the_whole_collection(tmp_path, saved):
    fill(tmp_path / "data", 7)
    suite = saved(SUITE.replace('name = "files"', 'name = "files"\navailable = 20'), "suite.toml")
    with open_benchmark(suite, tmp_path / "out", None, (), 4) as benchmark:
        assert benchmark.description["available"] == {"files": 20}
        assert benchmark.description["command"].endswith("--every 4")


def test_the_option_replaces_the_sample(tmp_path, saved, cli):
    fill(tmp_path / "data", 7)
    words = "bench", saved(SUITE, "suite.toml"), "--out", tmp_path / "out", "--dry-run", "--every"
    assert cli(*words, 5).out.startswith("3 runs")
    assert "every: expected at least 1" in cli(*words, 0).err


def test_a_variable_gives_the_data_a_place(tmp_path, saved, monkeypatch):
    fill(tmp_path / "data", 7)
    suite = saved(SUITE, "suite.toml")
    beside = plan_of(suite, every=1)
    (tmp_path / "other").mkdir()
    (tmp_path / "data").rename(tmp_path / "other" / "set [1]")
    with pytest.raises(InputError, match="set the environment variable BOXES"):
        plan_of(suite)
    monkeypatch.chdir(tmp_path / "other")
    monkeypatch.setenv("BOXES", "set [1]")
    moved = plan_of(suite, every=1)
    assert list(moved.hashes) == list(beside.hashes)
    assert [entry.best_known for entry in moved.entries[:3]] == [None, 1, None]
    assert not any(Path(entry.file).is_absolute() for entry in moved.entries)
