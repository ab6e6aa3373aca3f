"""The published suites stay in step with their tables of published figures."""

import csv
from pathlib import Path

import pytest

from hcp.harness.suite.file import read_suite
from hcp.report.reading.published import check_published

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
PAPER = ["paper-tsptw", "paper-portfolio"]


def pairs(name):
    tables = read_suite(BENCHMARKS / f"{name}.toml").tables
    sets = [instances.name for instances in tables.instances]
    return {(each, method.name) for method in tables.methods for each in method.sets or sets}


@pytest.mark.parametrize("name", PAPER)
def test_every_published_row_but_knitro_is_rerun(name):
    with (BENCHMARKS / f"{name}.csv").open() as file:
        rows = check_published(csv.DictReader(file), name)
    missing = {(row.set, row.method) for row in rows} - pairs(name)
    assert rows and {method for _, method in missing} <= {"Knitro"}


@pytest.mark.parametrize("name", PAPER)
def test_the_hour_suite_has_the_same_runs_at_the_papers_limit(name):
    assert pairs(f"{name}-hour") == pairs(name)
    suite = read_suite(BENCHMARKS / f"{name}-hour.toml")
    instances, methods = suite.tables.instances, suite.tables.methods
    assert {suite.limits(i, m).time_limit for i in instances for m in methods} == {3600}
