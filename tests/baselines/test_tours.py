"""The TSPTW baselines against exhaustive search."""

import gc
import re
import signal
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hcp.baselines.tsptw.didp import assignment_potentials
from hcp.baselines.units import ROUNDED
from hcp.problems import load_model
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance
from tests.thoroughness import sample

EXACT = ["cabs", "lnbs", "cp-sat", "cp-model"]


def awkward_instance(seed, factor=1):
    """Zero legs, no triangle inequality, service times, any depot, and often no tour."""
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 7)
    cost = rng.integers(0, 20, (size, size)) * (rng.random((size, size)) < 0.8)
    travel = cost + rng.integers(0, 4, (size, 1))
    opens, depot = rng.integers(0, 30, size), int(rng.integers(size))
    closes = opens + rng.integers(0, 40, size)
    opens[depot], closes[depot] = rng.integers(5), rng.integers(40, 90)
    cost, travel, opens, closes = (
        each * factor + rng.integers(factor, size=each.shape) // 2 * (each is not opens)
        for each in (cost, travel, opens, closes)
    )
    np.fill_diagonal(cost, 0)
    closes[rng.random(size) < 0.15] = NO_DEADLINE
    return Instance(cost, travel, opens, closes, places=int(seed % 3), depot=depot)


@pytest.mark.parametrize("name", EXACT)
def test_proves_what_exhaustive_search_finds(name, run, optimum):
    statuses = set()
    for seed in sample(range(120), EXACT.index(name)):
        instance = awkward_instance(seed)
        best, result = optimum("tsptw", instance), run(name, "tsptw", instance)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert result.objective == result.bound == best, seed
        assert result.checked is not False
        statuses.add(result.status)
    assert len(statuses) == 2


@pytest.mark.parametrize("name", ["cabs", "cp-sat"])
def test_stays_exact_past_32_bits(name, run, optimum):
    for seed in range(25):
        instance = awkward_instance(seed, factor=10**10)
        result = run(name, "tsptw", instance)
        assert result.status in ("optimal", "infeasible")
        assert result.objective == optimum("tsptw", instance), seed


@pytest.mark.parametrize("name", EXACT)
def test_rounded_data_gives_valid_tours_but_no_proof(name, run):
    results = [run(name, "tsptw", awkward_instance(seed, factor=10**15)) for seed in range(25)]
    rounded = [result for result in results if ROUNDED in result.notes]
    assert {(result.status, result.checked, result.bound) for result in rounded} == {
        ("feasible", True, None),
        ("unknown", None, None),
    }


def test_routing_finds_valid_tours_and_proves_nothing(run, optimum):
    found = 0
    for seed in range(40):
        instance = awkward_instance(seed)
        best, result = optimum("tsptw", instance), run("or-tools", "tsptw", instance)
        assert result.status != "optimal"
        assert result.status != "infeasible" or best is None
        if result.solution is not None:
            assert result.checked and result.objective >= best
            found += 1
    assert found >= 20


@pytest.mark.parametrize("name", [*EXACT, "or-tools"])
@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_time_limit_ends_the_run_without_a_proof(name, seconds, run):
    instance = load_model("tsptw").generate(40, 1001)
    instance = replace(instance, open=instance.open * 0, close=instance.close * 0 + 2500)
    result = run(name, "tsptw", instance, time_limit=seconds)
    assert result.status in ("feasible", "unknown")
    assert result.stop_reason == "time_limit"
    assert result.checked is not False
    assert name != "cp-sat" or result.seconds >= seconds  # no load can make it end sooner
    objectives = [objective for _, objective in result.trace]
    assert objectives == sorted(set(objectives), reverse=True)
    assert objectives[-1:] == ([] if result.solution is None else [result.objective])


def test_routing_that_stops_at_a_local_optimum_says_so(run):
    instance = load_model("tsptw").generate(5, 400)
    result = run("or-tools", "tsptw", instance, time_limit=1000, metaheuristic="greedy_descent")
    assert result.notes[-1] == "ended early: its local search has no move left"


def test_routing_leaves_no_model_behind(run):
    run("or-tools", "tsptw", load_model("tsptw").generate(5, 400))
    gc.collect()
    assert not any(type(held).__name__ == "RoutingModel" for held in gc.get_objects())


def test_routing_leaves_ctrl_c_its_handler_after_falling_back_on_cp_sat(run):
    for seed in range(30):
        run("or-tools", "tsptw", awkward_instance(seed))
    # Python's own record of the handler does not show what a library did to it.
    caught = re.search(r"SigCgt:\s*(\w+)", Path("/proc/self/status").read_text())[1]
    assert int(caught, 16) >> (signal.SIGINT - 1) & 1


def test_cp_model_stops_at_a_node_limit(run):
    result = run("cp-model", "tsptw", load_model("tsptw").generate(30, 1001), node_limit=5)
    assert (result.stop_reason, result.nodes) == ("node_limit", 5)


def test_potentials_bound_every_arc_and_meet_the_best_assignment():
    cost = np.array([[0, 4, 1, 3], [2, 0, 7, 5], [3, 2, 0, 2], [1, 6, 2, 0]])
    usable = ~np.eye(4, dtype=bool)
    leaving, entering = assignment_potentials(cost, usable)
    assert (leaving[:, None] + entering <= cost)[usable].all()
    assert leaving.sum() + entering.sum() == 1 + 2 + 5 + 1


@pytest.mark.parametrize("name", EXACT)
def test_thirds_meet_a_deadline_exactly(name, run):
    legs = np.full((4, 4), 5) - 3 * np.roll(np.eye(4, dtype=int), 1, axis=1)
    source = {"travel": legs, "close": [9, 9, 9, 2]}
    result = run(name, "tsptw", load_model("tsptw").load(source, {"speed": 3}))
    assert (result.status, result.objective) == ("optimal", 8)


def test_square_roots_still_allow_a_proof(run):
    source = {"x": [0, 1, 3], "y": [0, 1, 0], "close": [9, 9, 9]}
    result = run("cp-sat", "tsptw", load_model("tsptw").load(source))
    assert (result.status, result.objective) == ("optimal", pytest.approx(2**0.5 + 5**0.5 + 3))
