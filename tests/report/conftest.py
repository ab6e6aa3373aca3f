import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from hcp.harness.results.rows import SCHEMA
from hcp.report.figures.analysis import analyse


def _run(method, instance, status="optimal", objective=100.0, seconds=1.0, **columns):
    """A row as the harness stores it. `feasible` and `unknown` are time-outs unless told apart."""
    has_solution = status in ("optimal", "feasible")
    reasons = {"optimal": "finished", "infeasible": "finished", "error": "crash"}
    return {
        "set": "s",
        "instance": str(instance),
        "method": method,
        "seed": 0,
        "sense": "min",
        "status": status,
        "objective": objective if has_solution else None,
        "bound": objective if status == "optimal" else None,
        "solution": [2, 1, 3] if has_solution else None,
        "checked": True if has_solution else None,
        "seconds": seconds,
        "nodes": 100,
        "stop_reason": reasons.get(status, "time_limit"),
        "time_limit": 10.0,
        "instance_hash": f"hash of {instance}",
    } | columns


def _store(folder, rows, pictures=(), **description):
    folder.mkdir(parents=True)
    schema = SCHEMA.with_metadata(SCHEMA.metadata | {b"hcp.run": json.dumps(description)})
    pq.write_table(pa.Table.from_pylist(rows, schema), folder / "results.parquet")
    if pictures:
        stored = [
            {"set": s, "instance": i, "picture": json.dumps(p), "solution": next(iter(of), None)}
            for s, i, p, *of in pictures
        ]
        pq.write_table(pa.Table.from_pylist(stored), folder / "pictures.parquet")
    return str(folder)


@pytest.fixture(scope="session")
def run():
    return _run


@pytest.fixture(scope="session")
def store():
    return _store


@pytest.fixture
def analysed(tmp_path_factory):
    """The analysis of some rows, and of their regressions from `old` rows."""

    def analyse_rows(rows, old=None, **description):
        root = tmp_path_factory.mktemp("results")
        against = None if old is None else _store(root / "old", old)
        return analyse([_store(root / "new", rows, **description)], against)

    return analyse_rows
