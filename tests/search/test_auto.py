"""Learning on the instance, local search and threads: exact, repeatable, and worth their work."""

from itertools import cycle
from pathlib import Path

import pytest

import hcp
from tests.search.small import all_tours, random_tsptw
from tests.thoroughness import only_if_thorough, sample

PLAIN = Path(__file__).parents[2] / "benchmarks/plain"
ORDERS, SELECTIONS, TOURS = PLAIN / "setups.py", PLAIN / "packing.py", PLAIN / "salesman.py"
MIXES = [
    {"search": "auto"},
    {"search": "local"},
    {"search": "local", "guide": "learned"},
    *({"search": search, "guide": "learned"} for search in ("beam", "bab", "ilds", "rbs")),
]


def solve(model, size, **options):
    return hcp.solve(model, hcp.generate(model, size, 7), **options)


@pytest.mark.parametrize("mix", MIXES, ids=str)
def test_small_tours_agree_with_enumeration(mix):
    levels = cycle(["basic", "dominance", "full"])
    for seed in sample(range(120), MIXES.index(mix)):
        instance = random_tsptw(seed)
        optimum = min(all_tours(instance).values(), default=None)
        result = hcp.solve("tsptw", instance, pruning=next(levels), seed=seed, **mix)
        assert result.status == ("infeasible" if optimum is None else "optimal")
        assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("model", "size"), [(ORDERS, 11), (SELECTIONS, 22)], ids=["orders", "items"]
)
def test_proofs_stand_when_every_part_has_had_its_turn(model, size):
    optimum = solve(model, size, search="bab").objective
    for mix, threads in sample([*zip(MIXES, cycle([3, 1, 2, 8]))], size, parts=2):
        result = solve(model, size, threads=threads, **mix)
        assert (result.status, result.objective) == ("optimal", optimum), mix
        assert len(result.work) > 1, mix


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_and_a_node_limit_repeat_a_run(threads):
    first, again, other = (
        solve(ORDERS, 30, node_limit=100_000, seed=seed, threads=threads) for seed in (1, 1, 2)
    )
    assert (first.solution, first.nodes, first.work) == (again.solution, again.nodes, again.work)
    assert first.work != other.work
    assert first.work.keys() == {"search", "learning", "moves", "neighbourhoods"}
    assert 100_000 <= first.nodes < 100_000 + threads


@pytest.mark.parametrize("mix", [MIXES[0], MIXES[1], MIXES[3]], ids=str)
def test_orders_beat_those_of_the_plain_beam(mix):
    plain = solve(ORDERS, 40, search="beam", node_limit=200_000)
    assert plain.work.keys() == {"search"}
    assert solve(ORDERS, 40, node_limit=200_000, **mix).objective < 0.8 * plain.objective


@pytest.mark.parametrize("search", ["beam", "greedy", "bab"])
def test_a_learned_guide_selects_better_than_the_bound(search):
    plain, learned = (
        solve(SELECTIONS, 80, search=search, guide=guide, pruning="basic", node_limit=200_000)
        for guide in ("bound", "learned")
    )
    assert learned.objective > 1.05 * plain.objective


@pytest.mark.parametrize("search", ["auto", "local"])
def test_side_constraints_hold_in_every_solution(search):
    free = solve(ORDERS, 25, node_limit=30_000).solution
    first, last, seen = free[0], free[-1], []
    options = {"node_limit": 30_000, "constraints": [f"{last} before {first}", f"x[3] = {free[9]}"]}
    result = solve(
        ORDERS, 25, search=search, on_solution=lambda p: seen.append(p.solution), **options
    )
    assert all(each.index(last) < each.index(first) and each[3] == free[9] for each in seen)
    assert result.found_by in ("moves", "neighbourhoods")
    assert result.objective < solve(ORDERS, 25, search="bab", **options).objective


def test_a_part_whose_states_would_not_fit_is_left_out():
    result = solve(ORDERS, 30, memory_limit=200_000)
    assert (result.stop_reason, list(result.work)) == ("memory_limit", ["search"])


def test_options_of_the_beam_select_it():
    result = solve(ORDERS, 30, beam_width=2000)
    assert (result.stop_reason, list(result.work)) == ("search_limit", ["search"])


def test_a_hand_rule_may_be_called_learned(saved):
    rule = "\ndef last(data, state, job):\n    return job\n\nGUIDES = {'learned': last}\n"
    model = saved(ORDERS.read_text() + rule, "own.py")
    assert solve(model, 5, search="greedy", guide="learned").solution == [4, 3, 2, 1, 0]


def test_the_beam_finds_a_tie_break_that_fills_its_bins():
    """The most room, which is the first rule, leaves the heavy items for last."""
    model = PLAIN.parent / "published/didp_binpacking.py"
    for seed in (1, 2):
        instance = hcp.generate(model, 100, seed)
        optimum = hcp.solve("binpacking", instance, node_limit=100_000).bound
        first_rule = hcp.solve(model, instance, beam_width=500).objective
        chosen = hcp.solve(model, instance, search="beam", node_limit=50_000).objective
        assert chosen <= optimum + 1 < first_rule


@only_if_thorough
def test_learning_shortens_tours_too():
    plain, learned = (
        sum(
            hcp.solve(TOURS, hcp.generate(TOURS, 80, seed), node_limit=300_000, **mix).objective
            for seed in (1, 2, 3)
        )
        for mix in ({"search": "beam"}, MIXES[3])
    )
    assert learned < 0.97 * plain
