"""Which stored rows outlive an edit of the model or of the instances."""

import tempfile
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import hcp
from hcp.harness.results.rows import result_columns
from hcp.harness.results.store import RESULTS, Store
from hcp.harness.suite.file import read_suite
from hcp.harness.suite.instances import Spool
from hcp.harness.suite.plan import Plan
from hcp.search.result import Result
from hcp.storage.location import Location
from tests.harness.suites import read_rows, write_suite

SUITE = """
instances = [{ name = "s", problem = "unruly.py", files = "day.json" }]
methods = [{ name = "ours" }, { name = "theirs", baseline = "command", command = "true" }]
"""
COSMETIC = [
    ("unruly.py", "def stages(data):\n", '\n\n# how many\ndef stages( data ):\n    """Items."""\n'),
    ("unruly.py", "Pick the most", "Choose the most"),
    ("side.py", "BONUS = 1", "# a note\n\nBONUS = (1)"),
]
REAL = [
    ("unruly.py", "action < 2", "action < 3"),
    ("side.py", "BONUS = 1", "BONUS = 2"),
    ("day.json", "[4, 2]", "[4, 3]"),
]


class Bench:
    """A folder in which each method has run once."""

    def __init__(self, folder, spool):
        self.folder, self.spool, self.store = folder, spool, Store(Location(folder / "out"))
        write_suite(folder, SUITE)
        (folder / "day.json").write_text('{"worth": [4, 2], "trouble": 0}')
        (folder / "rate.txt").write_text("3")
        rate = 'RATE = int(open(__file__.replace("side.py", "rate.txt")).read())'
        (folder / "side.py").write_text(f"BONUS = 1\n{rate}\n")
        self.edit("unruly.py", "import hcp\n", "import hcp\nimport side\n")
        plan, solved = self.plan(), result_columns(Result(status="optimal"))
        self.store.append([solved | plan.columns(plan.run(number)) for number in (0, 1)])

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))

    def plan(self, *only):
        return Plan(read_suite(self.folder / "suite.toml"), self.spool, only)

    def kept(self, *only):
        plan = self.plan(*only)
        missing = plan.missing(self.store.finished(plan))
        self.store.publish(plan, {})
        methods = [row["method"] for row in read_rows(self.folder / "out")]
        assert len(missing) == len(set(only or ("ours", "theirs")) - set(methods))
        return methods


@pytest.fixture
def bench(tmp_path):
    with tempfile.TemporaryFile() as file:
        yield Bench(tmp_path, Spool(file))


@pytest.mark.parametrize("only", [(), ("ours",)])
def test_comments_docstrings_and_layout_change_nothing(bench, only):
    for edit in COSMETIC:
        bench.edit(*edit)
        assert bench.kept(*only) == ["ours", "theirs"]
    assert bench.kept() == ["ours", "theirs"]


@pytest.mark.parametrize(("name", "old", "new"), REAL)
def test_only_sets_aside_the_other_methods_rows_until_the_edit_is_undone(bench, name, old, new):
    bench.edit(name, old, new)
    assert bench.kept("ours") == []
    assert bench.store.outdated == {"theirs": 1}
    bench.edit(name, new, old)
    assert bench.kept() == ["ours", "theirs"]


def test_numbers_that_a_model_reads_from_a_file_are_part_of_it(bench):
    bench.edit("rate.txt", "3", "4")
    bench.edit(*COSMETIC[1])  # or this process would keep the model that it has loaded
    assert bench.kept() == []


def test_rows_without_a_code_hash_gain_one(bench):
    bench.kept()
    path = bench.folder / "out" / RESULTS
    pq.write_table(pq.read_table(path).drop_columns("code_hash"), path)
    assert bench.kept("ours") == ["ours", "theirs"]
    bench.edit(*COSMETIC[0])
    assert bench.kept() == ["ours", "theirs"]


def test_every_run_of_the_released_version_stands():
    release = Path(__file__).parents[1] / "released/0.1"
    forecast = hcp.bench(release / "suite.toml", release / "results", dry_run=True)
    assert " stored, 0 to do" in forecast
