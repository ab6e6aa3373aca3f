"""What is refused before any run starts."""

import sys
from pathlib import Path

import pytest

from hcp.baselines.registry import BASELINES, baseline_version, check_baseline, formulations
from hcp.errors import InputError
from hcp.problems import load_model
from hcp.search.options import Options

KNAPSACK = Path(__file__).parents[2] / "examples" / "knapsack.py"


@pytest.mark.parametrize(
    ("name", "problem", "parameters", "message"),
    [
        ("knitro", "portfolio", {}, "there is no baseline 'knitro', only cabs, "),
        ("apopt", "portfolio-discrete", {}, "apopt solves portfolio, not portfolio-discrete"),
        ("cabs", "tsptw", {"guide": "dqn"}, "guide: there is no such option"),
        ("or-tools", "tsptw", {"metaheuristic": "luck"}, "metaheuristic: input should be"),
        ("command", "tsptw", {}, "command: this is required"),
        ("command", "tsptw", {"command": "./absent"}, "command: expected an executable"),
        ("command", "tsptw", {"command": "sh 'open"}, "command: No closing quotation"),
    ],
)
def test_refuses_in_one_line(name, problem, parameters, message):
    with pytest.raises(InputError, match=message):
        check_baseline(name, load_model(problem), parameters)


def test_a_users_model_is_not_taken_for_the_built_in_one_of_its_name(saved):
    model = load_model(saved(KNAPSACK.read_text(), "tsptw.py"))
    check_baseline("command", model, {"command": "true"})
    with pytest.raises(InputError, match=r"cabs solves tsptw.*, not .*tsptw.py"):
        check_baseline("cabs", model, {})


def test_a_run_that_might_never_end_is_refused():
    with pytest.raises(InputError, match="cannot stop at a node limit"):
        check_baseline("cabs", load_model("tsptw"), {}, Options(node_limit=10))


def test_a_missing_solver_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "didppy", None)
    monkeypatch.delitem(sys.modules, "hcp.baselines.tsptw.didp", raising=False)
    with pytest.raises(InputError, match="cabs needs the package didppy"):
        check_baseline("cabs", load_model("tsptw"), {})


@pytest.mark.parametrize("name", BASELINES)
def test_each_baseline_has_a_version(name):
    assert baseline_version(name)


def test_one_name_has_a_formulation_in_each_problems_folder():
    assert formulations("cp-model").items() >= {
        ("tsptw", "tsptw.cp_model"),
        ("portfolio", "portfolio.cp_model"),
        ("portfolio-discrete", "portfolio.cp_model"),
    }
