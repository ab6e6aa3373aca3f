"""The portfolio baselines against exhaustive search."""

import sys
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

from hcp.baselines.units import ROUNDED
from hcp.problems import load_model
from hcp.problems.portfolio.instance import Column, Instance

PROBLEMS = ["portfolio", "portfolio-discrete"]
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:gekko")


def awkward_instance(seed):
    """Free assets, negative skew, weights of any sign, decimals, and many perfect powers."""
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 7)

    def column(least, largest):
        return Column(rng.integers(least, largest, size), int(rng.integers(2)))

    price = column(0, 9)
    moments = column(-20, 90), column(0, 30), column(-40, 40), column(0, 60)
    weights = tuple(rng.choice([-2.0, 0.0, 1.0, 1.0, 2.5, 5.0], 4).tolist())
    return Instance(int(price.units.sum()) * 2 // 3, price, *moments, weights)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", ["scip", "cp-model"])
def test_a_proof_agrees_with_exhaustive_search(name, problem, run, optimum):
    proofs = 0
    for seed in range(40):
        instance = awkward_instance(seed)
        best, result = optimum(problem, instance), run(name, problem, instance)
        assert result.checked
        assert result.bound >= best - 1e-5, seed
        if result.status == "optimal":
            assert result.objective == pytest.approx(best, abs=1e-5), seed
            proofs += 1
        else:  # a root of nearly zero magnifies SCIP's tolerance
            assert name == "scip" and "tolerances" in result.notes[-1]
    assert proofs > 20


@pytest.mark.parametrize("name", ["scip", "cp-model"])
@pytest.mark.parametrize("limit", ["time_limit", "node_limit"])
def test_a_limit_ends_the_run_without_a_proof(name, limit, run):
    result = run(name, "portfolio", load_model("portfolio").generate(30, 1001), **{limit: 0})
    assert result.status in ("feasible", "unknown")
    assert result.stop_reason == limit


def test_cp_model_rounds_figures_past_32_bits_and_proves_nothing(run):
    instance = load_model("portfolio").generate(8, 1001)
    price = Column(instance.price.units * 10**10 + np.arange(8))
    result = run("cp-model", "portfolio", replace(instance, price=price, budget=10**12))
    assert (result.status, result.checked, result.notes) == ("feasible", True, (ROUNDED,))


def test_cp_model_leaves_floats_rounding_to_the_nearest(run):
    run("cp-model", "portfolio", awkward_instance(1))
    tiny = sys.float_info.epsilon / 8
    assert 1 + tiny == 1 - tiny == 1


@pytest.mark.parametrize("sign", [1, -1])
def test_apopt_comes_near_the_optimum_without_a_server(sign, run, optimum, monkeypatch):
    client = import_module("gekko.gekko")
    monkeypatch.setattr(client, "cmd", lambda *_: pytest.fail("GEKKO called its server"))
    instance = load_model("portfolio").generate(10, 1001)
    instance = replace(instance, skewness=Column(instance.skewness.units * sign))
    instance = replace(instance, weights=(2.0, 1.0, 1.0, 1.0))
    result = run("apopt", "portfolio", instance, time_limit=1000)
    assert (result.status, result.checked) == ("feasible", True)
    assert result.notes[-1] == "ended early: APOPT is a local solver, and has converged"
    assert result.objective == pytest.approx(optimum("portfolio", instance), rel=0.05)


def test_apopt_has_no_solution_when_time_runs_out(run):
    result = run("apopt", "portfolio", load_model("portfolio").generate(50, 1001), time_limit=0)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
