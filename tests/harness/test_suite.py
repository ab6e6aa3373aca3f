"""A suite is checked whole before anything starts."""

import tempfile

import numpy as np
import pytest

from hcp.harness.suite.file import read_suite
from hcp.harness.suite.instances import Spool
from hcp.harness.suite.plan import Plan
from tests.harness.suites import generated, write_suite

SUITE = """
time_limit = 10
seeds = [1, 2]

[[instances]]
name = "small"
problem = "tsptw"
generate = { size = 5, seeds = "1-3" }

[[instances]]
name = "large"
problem = "tsptw"
generate = { size = 9, seeds = 7 }
time_limit = 60

[[methods]]
name = "BaB"
search = "bab"
guide = "nearest"

[[methods]]
name = "RBS"
search = "rbs"
sets = "large"
seeds = "1-4"
time_limit = 100
"""


def plan_of(path):
    with tempfile.TemporaryFile() as file:
        return Plan(read_suite(path), Spool(file))


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("time_limit = 10", "time_limt = 10", "time_limt: there is no such key"),
        ("time_limit = 10", 'time_limit = "ten"', "time_limit"),
        ("time_limit = 10", "time_limit = -1", "time_limit"),
        ("time_limit = 10", 'memory_limit = "lots"', "memory_limit"),
        ("time_limit = 10", "format = 2", "format"),
        ("time_limit = 10", "time_limit = ", "line 2"),
        ("time_limit = 10", 'published = "none.csv"', "published"),
        ("time_limit = 10", 'curves = "nowhere"', "curves"),
        ('"1-3"', '"3-1"', "instances[0].generate.seeds"),
        ('"1-3"', '"1-99999999999"', "instances[0].generate.seeds"),
        ('problem = "tsptw"', 'problem = "tsp"', "instances[0].problem"),
        ("generate = { size = 9, seeds = 7 }", "", "instances[1]: give either"),
        ("generate = { size = 9, seeds = 7 }", 'files = "*.tw"', "instances[1].files"),
        ("generate = { size = 9, seeds = 7 }", 'files = "*.toml"', "instances[1].files"),
        ("time_limit = 60", "set = { colour = 1 }", "instances[1].set"),
        ("time_limit = 60", 'best_known = "none.csv"', "instances[1].best_known"),
        ('name = "RBS"', 'name = "BaB"', "methods[1].name"),
        ('sets = "large"', 'sets = "huge"', "methods[1].sets"),
        ('search = "rbs"', 'search = "dfs"', "methods[1] (RBS): search"),
        ('search = "rbs"', "luby = 3", "methods[1] (RBS): luby"),
        ('search = "rbs"', "seed = 3", "methods[1] (RBS): seed"),
        ('search = "rbs"', 'baseline = "knitro"', "knitro"),
        ('search = "rbs"', "set = { width = 5 }", "give it to an instance set"),
        ('guide = "nearest"', 'guide = "farthest"', "farthest"),
    ],
)
def test_a_bad_suite_is_refused_in_one_line_that_names_the_key(cli, saved, old, new, named):
    suite = saved(SUITE.replace(old, new, 1), "suite.toml")
    answer = cli("bench", suite, "--out", suite.parent / "out")
    assert (answer.code, answer.err.count("\n")) == (2, 1)
    assert named in answer.err and "suite.toml" in answer.err
    assert not (suite.parent / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(["--only", "ILDS"], "ILDS"), (["--workers", 0], "workers"), (["--out", "x://y"], "x://y")],
)
def test_bad_options_are_refused(cli, saved, arguments, named):
    suite = saved(SUITE, "suite.toml")
    answer = cli("bench", suite, "--out", suite.parent / "out", *arguments)
    assert answer.code == 2 and named in answer.err


def test_a_dry_run_adds_up_the_limits_of_sets_and_methods(cli, saved):
    suite = saved(SUITE, "suite.toml")
    answer = cli("bench", suite, "--out", suite.parent / "out", "--dry-run", "--workers", 4)
    # 6 x 10 s + 2 x 60 s + 4 x 100 s; with four workers, the last 100 s may start after 120 s.
    assert answer.out == (
        "12 runs, 0 stored, 12 to do; worst case 0:09:40 on one core, 0:03:40 on 4 workers\n"
    )
    assert not (suite.parent / "out").exists()


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("seeds = [1, 2]", 'seeds = [1, 2]\ntitle = "New"\ngrace = 5', 0),
        ("time_limit = 60", "time_limit = 61", 2),
        ('guide = "nearest"', 'guide = "earliest"', 8),
        ("size = 5", "size = 6", 6),
        ('seeds = "1-4"', 'seeds = "1-5"', 1),
    ],
)
def test_an_edit_changes_only_the_runs_that_it_bears_on(saved, old, new, changed):
    before = plan_of(saved(SUITE, "suite.toml"))
    after = plan_of(saved(SUITE.replace(old, new), "suite.toml"))
    assert len(after.missing(before.hashes)) == changed


def test_editing_a_model_changes_its_runs(tmp_path):
    suite = write_suite(tmp_path, generated(3))
    before = plan_of(suite)
    model = tmp_path / "unruly.py"
    model.write_text(model.read_text().replace("action < 2", "action < 3"))
    assert len(plan_of(suite).missing(before.hashes)) == 3


def test_a_baselines_runs_outlive_changes_to_hcp(saved, monkeypatch):
    suite = saved(SUITE.replace('search = "rbs"', 'baseline = "cp-model"'), "suite.toml")
    before = plan_of(suite)
    monkeypatch.setattr(before.models["large"], "digest", "edited")
    after = plan_of(suite)
    assert {after.run(n).binding.solver.name for n in after.missing(before.hashes)} == {"BaB"}


@pytest.mark.parametrize(("problem", "best"), [("portfolio", 1.5), ("portfolio-discrete", 2)])
def test_best_known_values_are_found_by_path_and_variant(cli, saved, tmp_path, problem, best):
    cli("generate", "portfolio", "--size", 4, "--seeds", "1-2", "--out", tmp_path / "n4")
    first, second = sorted(file.name for file in (tmp_path / "n4").iterdir())
    saved(f"file,continuous,discrete\nn4/{first},1.5,2\nn4/{second},infeasible,\n", "optima.csv")
    instances = f'name = "a"\nproblem = "{problem}"\nfiles = "n4/*"\nbest_known = "optima.csv"'
    plan = plan_of(saved(f'[[instances]]\n{instances}\n[[methods]]\nname = "b"', "suite.toml"))
    assert [(entry.size, entry.best_known) for entry in plan.entries] == [(4, best), (4, None)]


def test_shuffling_keeps_each_run_and_mixes_the_methods(saved):
    plan = plan_of(saved(SUITE.replace("[1, 2]", '"1-50"'), "suite.toml"))
    numbers = np.arange(len(plan.hashes))
    order = plan.shuffled(numbers).tolist()
    assert sorted(order) == numbers.tolist() != order
