"""Small suites on the unruly model, and their results."""

import shutil
from pathlib import Path

import pyarrow.parquet as pq

UNRULY = Path(__file__).with_name("unruly.py")
GENERATED = """
time_limit = 20

[[instances]]
name = "six"
problem = "unruly.py"
generate = {{ size = 6, seeds = "1-{count}" }}

[[methods]]
name = "BaB"
search = "bab"
set = {{ {settings} }}
"""


def write_suite(folder, text):
    folder.mkdir(exist_ok=True)
    shutil.copy(UNRULY, folder)
    (folder / "suite.toml").write_text(text)
    return folder / "suite.toml"


def generated(count, settings=""):
    return GENERATED.format(count=count, settings=settings)


def read_rows(out):
    return pq.read_table(Path(out) / "results.parquet").to_pylist()


def assert_each_once(rows, count):
    assert [row["instance"] for row in rows] == [f"{seed:03d}" for seed in range(1, count + 1)]
    assert {(row["status"], row["checked"]) for row in rows} == {("optimal", True)}
