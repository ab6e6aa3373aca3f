"""Every search at every pruning level against enumeration."""

from functools import cache
from itertools import cycle

import pytest

import hcp
from tests.search.small import all_portfolios, all_tours, random_portfolio, random_tsptw
from tests.thoroughness import sample

SEARCHES = ["bab", "ilds", "rbs", "beam"]
LEVELS = ["basic", "dominance", "full"]


@cache
def tsptw_cases():
    instances = enumerate(map(random_tsptw, range(1200)))
    return [(seed, each, min(all_tours(each).values(), default=None)) for seed, each in instances]


@cache
def portfolio_cases(problem):
    instances = enumerate(map(random_portfolio, range(400)))
    floored = problem == "portfolio-discrete"
    return [(seed, each, max(all_portfolios(each, floored).values())) for seed, each in instances]


def share_of(search, cases):
    """Each instance meets each level of pruning, even in a sample."""
    return sample(cases, SEARCHES.index(search), len(SEARCHES))


def assert_exact(result, optimum):
    assert result.stop_reason == "finished"
    if optimum is None:
        assert (result.status, result.solution, result.bound) == ("infeasible", None, None)
    else:
        assert (result.status, result.checked) == ("optimal", True)
        assert result.objective == result.bound == pytest.approx(optimum, rel=1e-12, abs=1e-9)


def test_the_random_instances_are_of_all_kinds():
    optima = [optimum for _, _, optimum in tsptw_cases()]
    assert optima.count(None) > 100
    assert sum(optimum is not None and optimum > 2**32 for optimum in optima) > 50


@pytest.mark.parametrize("pruning", LEVELS)
@pytest.mark.parametrize("search", SEARCHES)
def test_tours_are_optimal(search, pruning):
    guides = cycle(["random", "nearest", "random", "earliest", "safe-nearest", "bound"])
    for seed, instance, optimum in share_of(search, tsptw_cases()):
        options = {"search": search, "pruning": pruning, "guide": next(guides), "seed": seed}
        assert_exact(hcp.solve("tsptw", instance, luby_scale=1, **options), optimum)


@pytest.mark.parametrize("pruning", LEVELS)
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("problem", ["portfolio", "portfolio-discrete"])
def test_portfolios_are_optimal(problem, search, pruning):
    cases = portfolio_cases(problem)
    if pruning == "full":  # the tables take most of the time, so each search has its own share
        cases = cases[SEARCHES.index(search) :: len(SEARCHES)]
    else:
        cases = share_of(search, cases)
    for seed, instance, optimum in cases:
        result = hcp.solve(
            problem,
            instance,
            search=search,
            pruning=pruning,
            guide=["random", "ratio"][seed % 2],
            seed=seed,
            luby_scale=2,
            settings={"order": ["ratio", "ratio", "file"][seed % 3]},
        )
        assert_exact(result, optimum)


CUTS = [
    {"search": "greedy"},
    {"search": "ilds", "max_discrepancies": 1},
    {"search": "rbs", "max_restarts": 2, "luby_scale": 1},
    {"search": "beam", "beam_width": 2},
    {"search": "beam", "beam_width": 3, "beam_rank": "both"},
    {"search": "beam", "memory_limit": 20_000},
    {"search": "bab", "memory_limit": 5_000},
    *({"search": search, "node_limit": 9} for search in SEARCHES),
]


@pytest.mark.parametrize("cut", CUTS, ids=str)
def test_a_search_cut_short_claims_only_what_is_true(cut):
    unproved = 0
    for seed, instance, optimum in sample(tsptw_cases()[:600], CUTS.index(cut)):
        options = {"guide": "random", "seed": seed, "pruning": LEVELS[seed % 3]}
        result = hcp.solve("tsptw", instance, **options, **cut)
        if result.status in ("optimal", "infeasible"):
            assert_exact(result, optimum)
            continue
        unproved += 1
        assert result.stop_reason in ("search_limit", "node_limit", "memory_limit")
        assert result.nodes <= cut.get("node_limit", result.nodes)
        if optimum is not None:
            assert (
                result.bound
                <= optimum
                <= (optimum if result.solution is None else result.objective)
            )
    goes_on_at_its_limit = cut["search"] == "bab" and "memory_limit" in cut
    assert (unproved == 0) == goes_on_at_its_limit


@pytest.mark.parametrize("search", SEARCHES)
def test_merging_agrees_with_no_merging_where_it_saves_work(search):
    # A beam that is ranked at random meets the optimum early or late by luck, at any level.
    nodes, guide = dict.fromkeys(LEVELS, 0), "bound" if search == "beam" else "random"
    for seed in range(25):
        instance = random_tsptw(seed, most_stops=11)
        results = {
            level: hcp.solve(
                "tsptw", instance, search=search, pruning=level, guide=guide, luby_scale=4
            )
            for level in LEVELS
        }
        assert len({(result.status, result.objective) for result in results.values()}) == 1
        for level, result in results.items():
            nodes[level] += result.nodes
    assert nodes["full"] <= nodes["dominance"] < nodes["basic"]


def test_the_papers_optima(reference_data):
    rows = (reference_data("paper/tsptw/optima.csv")).read_text().splitlines()[1::12]
    for (file, optimum, *_), search in zip((row.split(",") for row in rows), cycle(SEARCHES)):
        result = hcp.solve("tsptw", reference_data("paper/tsptw") / file, search=search)
        assert_exact(result, float(optimum))
