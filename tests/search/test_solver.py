"""Limits, callbacks, warm starts, interrupts and repeatability."""

import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import psutil
import pytest

import hcp
from hcp.problems import load_model
from hcp.problems.tsptw.instance import NO_DEADLINE
from tests.thoroughness import only_if_thorough

SEARCHES = ["bab", "ilds", "rbs", "beam"]
TSPTW = load_model("tsptw")
EASY = TSPTW.generate(20, 1001, {"width": 300})
HARD = TSPTW.generate(60, 1002, {"width": 5000})


def solve_hard(**options):
    return hcp.solve("tsptw", HARD, **{"pruning": "dominance", "time_limit": 60} | options)


@pytest.mark.parametrize("search", SEARCHES)
def test_a_seed_fixes_the_path_of_a_search(search):
    options = {"search": search, "guide": "random", "beam_rank": "policy", "node_limit": 3000}
    first, again, other = (solve_hard(seed=seed, **options) for seed in (1, 1, 2))
    assert (first.solution, first.nodes, first.bound) == (again.solution, again.nodes, again.bound)
    assert first.solution != other.solution


@pytest.mark.parametrize("search", SEARCHES)
def test_a_time_limit_ends_a_search_with_a_gap(search):
    result = solve_hard(search=search, time_limit=0.2)
    assert (result.status, result.stop_reason) == ("feasible", "time_limit")
    assert 0 < result.bound < result.objective


@pytest.mark.parametrize("limit", ["time_limit", "node_limit"])
def test_a_limit_of_zero_claims_nothing(limit):
    result = hcp.solve("tsptw", EASY, **{limit: 0})
    assert (result.status, result.stop_reason, result.nodes) == ("unknown", limit, 0)


def test_a_dive_follows_its_guide_and_never_backtracks():
    open_ended = replace(HARD, close=np.full(60, NO_DEADLINE))
    result = hcp.solve("tsptw", open_ended, search="greedy", guide="nearest", pruning="basic")
    here, left = 0, set(range(1, 60))
    for stop in result.solution:
        assert stop == min(left, key=lambda other: (HARD.cost[here, other], other))
        here, left = stop, left - {stop}
    assert (result.nodes, result.stop_reason) == (59, "search_limit")


def test_a_cold_temperature_makes_rbs_follow_the_guide():
    dive = solve_hard(search="greedy", guide="safe-nearest")
    cold, hot = (
        solve_hard(search="rbs", guide="safe-nearest", temperature=t, on_solution=lambda _: True)
        for t in (1e-6, 10)
    )
    assert cold.solution == dive.solution != hot.solution


def test_a_beam_of_one_ranked_by_the_guide_is_its_dive():
    options = {"guide": "earliest", "pruning": "basic"}
    beam = solve_hard(search="beam", beam_width=1, **options)
    assert beam.solution == solve_hard(search="greedy", **options).solution


def test_each_improvement_is_reported_once():
    seen = []
    result = hcp.solve("tsptw", EASY, search="bab", guide="random", on_solution=seen.append)
    objectives = [progress.objective for progress in seen]
    assert len(objectives) > 1
    assert objectives == sorted(set(objectives), reverse=True) == [o for _, o in result.trace]
    assert [TSPTW.check(EASY, progress.solution) for progress in seen] == objectives
    assert all(p.bound is None or p.bound <= result.objective for p in seen)


@pytest.mark.parametrize("search", ["bab", "beam"])
@pytest.mark.parametrize("callback", ["on_solution", "on_progress"])
def test_a_callback_can_stop_a_search_or_raise(search, callback):
    assert solve_hard(search=search, **{callback: lambda _: True}).stop_reason == "stopped"
    with pytest.raises(ZeroDivisionError):
        solve_hard(search=search, **{callback: lambda _: 1 / 0})


@pytest.mark.parametrize("search", SEARCHES)
def test_a_warm_start_is_kept_and_prunes(search):
    options = {"search": search, "guide": "random"}
    assets = hcp.generate("portfolio", 20, 1001)
    cold = hcp.solve("portfolio", assets, **options)
    warm = hcp.solve("portfolio", assets, start=cold.solution, **options)
    assert (warm.status, warm.solution, len(warm.trace)) == ("optimal", cold.solution, 1)
    assert warm.nodes < cold.nodes


def test_a_bad_warm_start_is_refused():
    tour = hcp.solve("tsptw", EASY).solution
    with pytest.raises(hcp.InputError, match="starting solution is not valid"):
        hcp.solve("tsptw", EASY, start=tour[::-1])
    with pytest.raises(hcp.InputError, match="side constraint"):
        hcp.solve("tsptw", EASY, start=tour, constraints=f"x[0] != {tour[0]}")


@pytest.mark.parametrize("search", ["bab", "beam"])
def test_another_thread_runs_meanwhile_and_its_ctrl_c_returns_the_best(search):
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    started = []

    def start_timer(_):
        if not started:
            started.append(timer.start())

    result = solve_hard(search=search, on_solution=start_timer)
    assert (result.status, result.stop_reason, result.checked) == ("feasible", "interrupted", True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "dfs"}, "search: input should be 'auto'"),
        ({"guide": "closest"}, "no guide 'closest'; choose nearest, earliest, safe-nearest, bound"),
        ({"time_limit": -1}, "time_limit"),
        ({"settings": {"colour": "red"}}, "no setting 'colour'"),
        ({"settings": {"return_deadline": "perhaps"}}, "must be on or off"),
        ({"search": "beam", "constraints": "1 before 2"}, "side constraints need"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(hcp.InputError, match=message):
        hcp.solve("tsptw", EASY, **options)


@pytest.mark.parametrize(
    ("search", "limit"), [("beam", "240MB"), pytest.param("auto", "64MB", marks=only_if_thorough)]
)
def test_the_beam_stops_growing_at_the_memory_limit(search, limit):
    script = f"""
import hcp, psutil
instance = hcp.generate("tsptw", 60, 1002, settings=dict(width=5000))
options = dict(search="{search}", pruning="dominance", memory_limit="{limit}")
hcp.solve("tsptw", instance, node_limit=1, **options)
before, peak = psutil.Process().memory_info().rss, []
watch = lambda _: peak.append(psutil.Process().memory_info().rss)
result = hcp.solve("tsptw", instance, on_progress=watch, on_solution=watch, **options)
print(result.status, result.stop_reason, max(peak) - before)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    status, reason, growth = run.stdout.split()
    assert (status, reason) == ("feasible", "memory_limit")
    assert 10**6 < int(growth) < 40 * 10**6


def test_a_full_memo_is_reported_and_the_search_goes_on():
    result = solve_hard(search="bab", memory_limit="100KB", node_limit=20_000)
    assert result.stop_reason == "node_limit"
    assert "memory limit" in result.notes[-1]


@only_if_thorough
def test_ten_thousand_solves_do_not_grow_the_process():
    instance = TSPTW.generate(8, 1003)

    def solve_many(count):
        for number in range(count):
            search = SEARCHES[number % 4]
            constraints = ["1 before 2"] if number % 16 == 0 else []
            pruning = "dominance" if number % 5 else "full"
            hcp.solve("tsptw", instance, search=search, pruning=pruning, constraints=constraints)
        return psutil.Process().memory_info().rss

    # A leak shows in both halves, and a single step of the allocator in only one.
    settled, halfway, end = solve_many(500), solve_many(5_000), solve_many(5_000)
    assert min(halfway - settled, end - halfway) < 500_000
