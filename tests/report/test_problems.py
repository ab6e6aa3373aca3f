"""Several methods on several problems, as in a study of learning."""

import csv
import io

import pytest

from hcp.report.page.exports import as_csv, as_markdown
from hcp.report.tables.policies import training_remark


def figures(table):
    return list(csv.DictReader(io.StringIO(as_csv(table))))


@pytest.fixture
def study(analysed, run):
    objectives = {"bins": (125, 100, 125), "tours": (100, 200, 100), "jobs": (100, 100, 100)}
    rows = [
        run(method, n, "feasible", objective, 5, problem=problem, set=f"{problem}-{n % 2}")
        | ({"training_seconds": 60 * len(problem) + ord(problem[0])} if method == "PPO" else {})
        | ({"status": "optimal"} if (method, problem) == ("auto", "jobs") else {})
        for problem, values in objectives.items()
        for method, objective in zip(("beam", "PPO", "auto"), values, strict=True)
        for n in range(6)
    ]
    return analysed([*rows, run("PPO", "alone", set="bins-0", problem="bins")])


def test_a_row_is_a_problem_on_the_instances_that_every_method_ran(study):
    bins, _, jobs, total = figures(study.tables["problems"])
    assert [row["Instances"] for row in (bins, total)] == ["6", "18"]
    assert (jobs["Proved auto"], jobs["Proved beam"]) == ("6", "0")
    assert float(bins["Primal gap beam (share)"]) == pytest.approx(0.2)
    assert float(bins["Primal integral beam (share)"]) == pytest.approx(0.5 + 0.5 * 0.2)
    assert float(total["Primal gap PPO (share)"]) == pytest.approx(0.5 / 3)


def test_each_method_is_tested_against_the_first_on_each_problem(study):
    assert as_markdown(study.tables["paired-problems"]).splitlines()[2:6] == [
        "| bins | 6 | **6–0** (p = 0.031) | 0–0 (p = 1) |",
        "| tours | 6 | **0–6** (p = 0.031) | 0–0 (p = 1) |",
        "| jobs | 6 | 0–0 (p = 1) | **6–0** (p = 0.031) |",
        "| All problems | 18 | 6–6 (p = 1) | **6–0** (p = 0.031) |",
    ]


def test_every_pair_is_tested_on_all_instances(study):
    *_, auto = figures(study.tables["paired"])
    against = "Wins–losses on 18 instances against PPO"
    assert (auto[f"{against} wins"], auto[f"{against} losses"]) == ("12", "6")


def test_a_policys_training_counts_once_however_many_sets_use_it(study):
    seconds = [float(row["Training time (s)"]) for row in figures(study.tables["training"])]
    assert seconds == [338, 416, 346]
    assert training_remark(study.runs).endswith("which took 18.3 min for PPO (3 policies).")
    timed = study.runs.assign(training_cpu_seconds=study.runs["training_seconds"] / 2)
    assert training_remark(timed).endswith("whose CPU time was 9.17 min for PPO (3 policies).")


def test_few_problems_and_no_policy_need_no_such_tables(analysed, run):
    analysis = analysed([run(method, 1, problem="bins") for method in "AB"])
    assert set(analysis.tables) == {"summary", "overview", "objective"}
