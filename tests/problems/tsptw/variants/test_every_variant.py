"""Every combination of objective, end, windows and closed legs against brute force."""

import random
from dataclasses import dataclass
from itertools import islice, permutations

import pytest

import hcp
from hcp.model.running.kernel import Kernel
from hcp.problems import tsptw
from hcp.problems.tsptw.bound import lagrangian
from hcp.problems.tsptw.by_time import passes, proving
from hcp.problems.tsptw.model import is_on_time
from tests.problems.tsptw.bound.test_tables import MODEL, Bystander, lets_through
from tests.problems.tsptw.variants.routes import VARIANTS, all_routes, as_actions, variant

every_variant = pytest.mark.parametrize("kind", VARIANTS, ids="-".join)


def assert_best(result, values):
    expected = ("optimal", min(values)) if values else ("infeasible", None)
    assert (result.status, result.objective) == expected


@every_variant
def test_every_search_finds_the_optimum(kind):
    runs = [{"search": search} for search in ("auto", "beam", "bab", "ilds", "rbs")]
    runs.append({"search": "beam", "pruning": "dominance"})
    for seed in range(2):
        instance = variant(*kind, seed)
        routes = all_routes(instance)
        for options in runs:
            assert_best(hcp.solve("tsptw", instance, **options), routes.values())
        if routes:
            first, second = min(routes, key=routes.get)[:2]
            result = hcp.solve("tsptw", instance, constraints=[f"{second} before {first}"])
            assert_best(result, [v for r, v in routes.items() if r.index(second) < r.index(first)])


@every_variant
def test_the_checker_values_each_order_and_a_cause_needs_there_to_be_none(kind):
    for seed in range(6):
        instance = variant(*kind, seed, size=2 + seed % 4)
        checked = {}
        for order in permutations(set(range(len(instance.open))) - {instance.depot}):
            try:
                checked[order] = tsptw.check(instance, order)
            except hcp.Violation:
                continue
        assert checked == all_routes(instance), seed
        assert not (checked and tsptw.why_infeasible(instance)), seed


@every_variant
def test_no_bound_passes_the_best_completion(kind, monkeypatch):
    monkeypatch.setattr(proving, "HEAD_START", 0)
    monkeypatch.setattr(lagrangian, "FIRST_DROP", 100.0)
    instance, routes = next(
        (instance, routes)
        for seed in range(10, 99)
        if (routes := all_routes(instance := variant(*kind, seed)))
    )
    data, search = tsptw.build(instance), Bystander(max(routes.values()) + 1, constrained=True)
    search.publish(tsptw.prepare(data))
    list(islice(tsptw.refine(data, search.published[0], search), 150))
    assert search.proved <= min(routes.values())
    for tables in search.published[0], search.published[-1]:
        kernel = Kernel(MODEL, data, tables=tables, full=True, checked=True)
        for route in random.Random(0).sample(sorted(routes), min(len(routes), 20)):
            assert lets_through(kernel, as_actions(instance, route), routes[route]), route


@dataclass
class Collector(Bystander):
    offered: tuple = ()

    def offer(self, actions):
        self.offered += (list(actions),)
        return False


@pytest.mark.parametrize("kind", [kind for kind in VARIANTS if kind[0] != "travel"], ids="-".join)
def test_the_passes_alone_find_and_prove_the_least_time(kind, monkeypatch):
    monkeypatch.setattr(proving, "FIRST_WIDTH", 1)
    monkeypatch.setattr(passes, "ROOM_A_PLACE", 1)
    monkeypatch.setattr(passes, "FEWEST_ENDINGS", 1)
    for seed in range(6):
        instance = variant(*kind, seed)
        data, search = tsptw.build(instance), Collector(None, constrained=False)
        list(proving.refine_by_time(data, tsptw.prepare(data), search, lambda *_: iter(())))
        routes = all_routes(instance)
        assert all(is_on_time(data, tour) for tour in search.offered), seed
        if not routes:
            assert search.proved >= 2**61, seed
            continue
        least = min(routes.values())
        assert search.proved == least, seed
        assert any(as_actions(instance, r) in search.offered for r in routes if routes[r] == least)
