"""Solutions that end early, forced actions, first and last rewards and every sense, in a search."""

from itertools import product

import pytest

import hcp
from tests.stages.walks import BESTS, HERE, TOTALS, random_orders, random_walk
from tests.thoroughness import sample

WAYS = [
    *({"search": s, "pruning": p} for s, p in product(["beam", "bab"], ["basic", "full"])),
    *({"search": search} for search in ("auto", "local", "ilds", "rbs")),
    {"search": "beam", "pruning": "dominance", "guide": "learned"},
]


def assert_solved(result, solutions, best):
    if not solutions:
        assert result.status == "infeasible"
        return
    assert (result.status, result.checked) == ("optimal", True)
    assert result.objective == solutions[tuple(result.solution)] == best(solutions.values())


@pytest.mark.parametrize("sense", TOTALS)
def test_every_search_agrees_with_brute_force(walk_files, sense):
    for seed in sample(range(24), list(TOTALS).index(sense)):
        data, solutions = random_walk(sense, seed)
        for way in WAYS:
            assert_solved(hcp.solve(walk_files[sense], data, **way), solutions, BESTS[sense])
        dive = hcp.solve(walk_files[sense], data, search="greedy")
        assert dive.solution is None or dive.objective == solutions[tuple(dive.solution)]


def test_a_selection_that_ends_early_agrees_with_brute_force():
    for seed in range(16):
        data, solutions = random_orders(seed)
        for way in WAYS:
            assert_solved(hcp.solve(HERE / "orders.py", data, **way), solutions, max)
