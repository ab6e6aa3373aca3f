"""The parts that only a hard search reaches: priced walks, and the search for a loading."""

from functools import cache

import pytest

import hcp
from hcp.problems import load_model, mpdtsp
from hcp.problems.routing import pricing
from hcp.problems.routing.walks import HOPELESS
from tests.problems.library.test_library import assert_exact, solved

PROBLEMS = ["sop", "mpdtsp", "cvrp", "optw"]


class Record:
    """Stands in for a search that finds nothing."""

    best, memory = None, 2**30

    def __init__(self):
        self.tables, self.bounds, self.offers = [], [], []
        self.publish, self.prove, self.offer = (
            kept.append for kept in (self.tables, self.bounds, self.offers)
        )

    def report_gap(self, gap):
        pass


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    monkeypatch.setattr(pricing, "ROUND", 6)
    monkeypatch.setattr(pricing, "IDLE_ROUNDS", 3)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_priced_walks_bound_the_optimum_and_mostly_meet_it(problem):
    model, met, bounded = load_model(problem), 0, 0
    sign = 1 if model.minimise else -1
    for seed, (instance, optimum) in enumerate(solved(problem)):
        data, record = model.build(instance), Record()
        list(model.module.refine(data, model.module.prepare(data), record))
        if optimum is not None and record.bounds:
            assert max(sign * bound for bound in record.bounds) <= sign * optimum, seed
            met, bounded = met + (record.bounds[-1] == optimum), bounded + 1
    assert met > bounded / 2 > 10


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_search_with_priced_walks_agrees_with_brute_force(problem, monkeypatch):
    """The search starts with the last table that `refine` would publish."""
    module = load_model(problem).module
    prepare = module.prepare
    for seed, (instance, optimum) in enumerate(solved(problem)):
        data, record = module.build(instance), Record()
        list(module.refine(data, prepare(data), record))
        if record.tables:
            monkeypatch.setattr(module, "prepare", lambda data, last=record.tables[-1]: last)
            assert_exact(hcp.solve(problem, instance, search="bab"), optimum, seed)


def has_an_order(instance):
    """By trying every set of visited nodes."""
    demand, size = instance.demand, len(instance.cost)

    @cache
    def can_finish(visited):
        aboard = demand[list(visited)].sum(axis=0)
        if aboard.min(initial=0) < 0 or aboard.sum() > instance.capacity:
            return False
        left = set(range(size)) - visited
        return not left or any(can_finish(visited | {node}) for node in left)

    return can_finish(frozenset([0]))


def test_the_loading_search_finds_a_path_exactly_where_there_is_one():
    outcomes = []
    for seed in range(150):
        loose = mpdtsp.generate(11, seed, precedences=1.5)
        instance = loose._replace(capacity=int(loose.capacity * (0.6 + seed % 4 / 10)))
        record = Record()
        list(mpdtsp.improve(mpdtsp.build(instance), None, record))
        outcomes.append(has_an_order(instance))
        assert (record.bounds, len(record.offers)) == (([], 1) if outcomes[-1] else ([HOPELESS], 0))
        for path in record.offers:
            mpdtsp.check(instance, path)
    assert 30 < sum(outcomes) < 120
