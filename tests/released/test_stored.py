"""What a release stored opens whole, and means the same."""

import csv
import shutil

import pyarrow.parquet as pq
import pytest

import hcp
from tests.released import surface


def cells(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("folder", ["results", "killed"])
def test_results_give_the_same_tables(release, record, tmp_path, folder):
    report = hcp.write_report(release / folder, out=tmp_path / "report.html", export=tmp_path)
    assert set(record["report"]) <= set(surface.members(report))
    assert report.faults == ()
    for table in (release / "tables").iterdir():
        for old, new in zip(cells(table), cells(tmp_path / table.name), strict=True):
            assert old.items() <= new.items(), table.name


@pytest.mark.parametrize("policy", surface.POLICIES)
def test_policies_make_the_same_dives(release, record, policy):
    assert any(record["dives"][policy])
    assert surface.dives(release, policy) == record["dives"][policy]


def test_a_finished_training_run_is_recognised(release):
    folder = release / "policies/tardiness-ppo"
    before = (folder / "policy.safetensors").read_bytes()
    model = release / "examples/tardiness.py"
    policy = hcp.train(model, "ppo", folder, size=8, hidden=8, workers=0, **surface.BRIEFLY)
    assert policy.read_bytes() == before


def test_a_killed_bench_resumes_and_loses_no_row(release, tmp_path):
    out = shutil.copytree(release / "killed", tmp_path / "out")
    hcp.bench(release / "suite.toml", out, workers=1, quiet=True)
    old = pq.read_table(release / "results/results.parquet")
    new = pq.read_table(out / "results.parquet")
    assert new.select(old.column_names).schema.equals(old.schema)
    runs = ["set", "instance", "method", "seed"]
    assert new.select(runs) == old.select(runs)
    assert "error" not in new["status"].to_pylist()
    # Runs that an upgrade makes stale are done again, and the old rows are set aside.
    tables = [new, *map(pq.read_table, out.glob("superseded/*.parquet"))]
    kept = [row for table in tables for row in table.select(old.column_names).to_pylist()]
    assert [row for row in old.to_pylist() if row not in kept] == []
