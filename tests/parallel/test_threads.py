"""Every search on several threads, against enumeration."""

from itertools import cycle

import pytest

import hcp
from tests.parallel.cases import CIRCUITS, SEARCHES, cheapest, circuit
from tests.search.small import all_tours, random_tsptw
from tests.stages.walks import HERE, random_orders
from tests.thoroughness import sample

THREADS = [1, 2, 3, 8]


@pytest.mark.parametrize("threads", THREADS)
@pytest.mark.parametrize("search", SEARCHES)
def test_tables_that_break_a_symmetry_reach_every_thread(search, threads):
    seed = threads + 10 * SEARCHES.index(search)
    result = hcp.solve(CIRCUITS, circuit(seed), search=search, threads=threads, seed=seed)
    assert (result.status, result.objective) == ("optimal", cheapest(seed))


@pytest.mark.parametrize("search", SEARCHES)
def test_awkward_tours_and_early_endings(search):
    levels = cycle(["basic", "dominance", "full"])
    for seed, threads in zip(sample(range(24), SEARCHES.index(search)), cycle(THREADS)):
        options = {"search": search, "threads": threads, "pruning": next(levels)}
        tours = random_tsptw(seed)
        optimum = min(all_tours(tours).values(), default=None)
        result = hcp.solve("tsptw", tours, **options)
        assert result.status == ("infeasible" if optimum is None else "optimal")
        assert result.objective == pytest.approx(optimum)
        data, solutions = random_orders(seed)
        result = hcp.solve(HERE / "orders.py", data, **options)
        assert result.objective == result.bound == max(solutions.values(), default=None)


@pytest.mark.parametrize(("search", "threads"), [("auto", 3), ("bab", 8), ("ilds", 2)])
def test_side_constraints_hold(search, threads):
    result = hcp.solve(CIRCUITS, circuit(1), search=search, threads=threads, constraints="x[0] = 4")
    assert (result.status, result.objective) == ("optimal", cheapest(1, first=4))


@pytest.mark.parametrize("search", ["bab", "ilds", "rbs"])
def test_a_node_limit_repeats_a_run_and_leaves_a_true_bound(search):
    first, again = (
        hcp.solve(CIRCUITS, circuit(2), search=search, threads=3, node_limit=900) for _ in "12"
    )
    assert (first.solution, first.bound, first.nodes) == (again.solution, again.bound, again.nodes)
    assert first.stop_reason == "node_limit" and 900 <= first.nodes <= 906
    assert first.bound <= cheapest(2) <= first.objective


def test_the_threads_share_a_memo_and_its_memory():
    one, eight, cramped = (
        hcp.solve(CIRCUITS, circuit(3), search="bab", pruning="dominance", **options)
        for options in ({}, {"threads": 8}, {"threads": 8, "memory_limit": "1MB"})
    )
    assert eight.nodes < 3 * one.nodes
    assert "memory limit" in cramped.notes[-1] and not eight.notes
    assert eight.objective == cramped.objective == cheapest(3)
