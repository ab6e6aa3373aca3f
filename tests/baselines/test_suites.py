"""The published suites stay in step with their models and their tables of published figures."""

import csv
from pathlib import Path

import pytest

import hcp
from hcp.harness.benchmark import open_benchmark
from hcp.harness.suite.file import read_suite
from hcp.problems import load_model
from hcp.report.reading.published import check_published
from tests.thoroughness import skip_unless_sampled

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


@pytest.mark.parametrize("path", sorted(BENCHMARKS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_suite_reads_outside_data_only_through_the_variable(path):
    for instances in read_suite(path).tables.instances:
        for pattern in filter(None, [*(instances.files or ()), instances.best_known]):
            assert pattern.startswith("${HCP_DATA:-data}/") or (path.parent / pattern).is_file()


LIBRARY = sorted({name for name, _ in pairs("library")})


@pytest.mark.parametrize("problem", LIBRARY)
def test_a_model_with_only_the_published_pruning_has_the_built_in_optimum(problem, run):
    skip_unless_sampled(problem, LIBRARY, turn=1)
    path = BENCHMARKS / "published" / f"didp_{problem}.py"
    for seed in range(3):
        instance = load_model(problem).generate(9, seed)
        peer, result = run("cabs", problem, instance), hcp.solve(path, instance, search="beam")
        assert (result.status, result.objective) == (peer.status, peer.objective)


def restating(saved, problem):
    return saved(
        f"""
        methods = [{{ name = "CABS", baseline = "cabs" }}]
        [[instances]]
        name = "restated"
        problem = "{BENCHMARKS}/published/didp_mosp.py"
        baseline_problem = "{problem}"
        generate = {{ size = 8, seeds = 1 }}
        """,
        "suite.toml",
    )


def test_a_baseline_solves_a_restated_problem_as_the_built_in_one(saved, tmp_path, run):
    with open_benchmark(restating(saved, "mosp"), tmp_path / "out", 1, ()) as benchmark:
        _, entry, binding, seed = benchmark.plan.run(0)
        result = binding.solver.solve(benchmark.plan.spool.read(entry), seed, None, None)
    expected = run("cabs", "mosp", load_model("mosp").generate(8, 1))
    assert (result.status, result.objective) == ("optimal", expected.objective)


@pytest.mark.parametrize("problem", ["talent", "stacks"])
def test_a_model_restates_only_the_problem_whose_instances_it_has(problem, saved, tmp_path):
    with pytest.raises(hcp.InputError, match="baseline_problem"):
        hcp.bench(restating(saved, problem), tmp_path / "out", dry_run=True)
