"""Every table that is ever published must let through the tours that beat the best."""

import random
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pytest

import hcp
from hcp.model.running.kernel import Kernel
from hcp.problems import load_model, tsptw
from hcp.problems.tsptw.bound import lagrangian
from hcp.problems.tsptw.bound.labels import ng_routes as relaxation
from hcp.problems.tsptw.bound.labels import time_grid as clock
from tests.problems.tsptw.bound.awkward import KINDS, all_tours, awkward
from tests.thoroughness import sample

MODEL = load_model("tsptw")


@dataclass
class Bystander:
    """A search that stands still, and keeps what it is told."""

    best: int | None
    constrained: bool
    memory: int = 10**7
    actions = None
    seed = 0
    work = 10**9
    published: list = field(default_factory=list)
    proved: int = 0

    def publish(self, tables):
        self.published.append(tables)

    def offer(self, actions):
        return False

    def report_gap(self, gap):
        pass

    def prove(self, bound):
        self.proved = max(self.proved, bound)


def refined(instance, search, steps=160):
    data = tsptw.build(instance)
    search.publish(tsptw.prepare(data))
    for _ in islice(tsptw.refine(data, search.published[0], search), steps):
        pass
    return [Kernel(MODEL, data, tables=t, full=True, checked=True) for t in search.published]


def lets_through(kernel, tour, cost):
    """Whether each step is on offer, with a bound of no more than the tour's cost."""
    state = kernel.initial()
    for action in tour:
        actions, children, bounds = kernel.expand(state)
        if action not in (actions := list(actions)) or bounds[actions.index(action)] > cost:
            return False
        state = children[actions.index(action)]
    return True


def some_best(tours, seed):
    """None, the optimum, just above it, or the cost of any tour."""
    costs = sorted(tours.values())
    return [None, costs[0], costs[0] + 1, costs[len(costs) // 20] + 1][seed % 4] if costs else None


@pytest.fixture(params=["usual", "forgetful"])
def _settings(request, monkeypatch):
    """Small instances fit in the first memories; without those, all the machinery has to work."""
    monkeypatch.setattr(lagrangian, "FIRST_DROP", 100.0)
    if request.param == "forgetful":
        monkeypatch.setattr(relaxation, "NEAREST", 0)
        monkeypatch.setattr(clock, "TICKS_A_LEG", 2)


@pytest.mark.usefixtures("_settings")
@pytest.mark.parametrize("kind", KINDS)
def test_beside_side_constraints_every_better_tour_survives(kind):
    relaxed = 0
    for seed in sample(range(8), parts=2):
        instance = awkward(kind, seed)
        tours = all_tours(instance)
        search = Bystander(some_best(tours, seed), constrained=True)
        cutoff = np.inf if search.best is None else search.best
        better = [tour for tour in sorted(tours, key=tours.get) if tours[tour] < cutoff]
        tried = better[:4] + random.Random(seed).sample(better, min(len(better), 4))
        for kernel in refined(instance, search):
            assert all(lets_through(kernel, tour, tours[tour]) for tour in tried), seed
            relaxed += len(kernel.tables.routes.first) > 0
        assert not better or search.proved <= tours[better[0]], seed
    assert relaxed >= 2


@pytest.mark.usefixtures("_settings")
@pytest.mark.parametrize("kind", ["twins", "zero legs", "service times"])
def test_with_twins_in_order_one_best_tour_survives(kind):
    for seed in sample(range(12)):
        instance = awkward(kind, seed)
        tours = all_tours(instance)
        least = min(tours.values())
        search = Bystander([None, least + 1][seed % 3 > 0], constrained=False)
        kernels = refined(instance, search, steps=100)
        best_tours = (tour for tour in tours if tours[tour] == least)
        assert any(all(lets_through(k, tour, least) for k in kernels) for tour in best_tours), seed
        assert search.proved <= least, seed


@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_is_at_most_the_best_completion_of_random_states(kind):
    for seed in sample(range(3)):
        instance, draw = awkward(kind, 100 + seed), random.Random(seed)
        tours = all_tours(instance)
        kernel = refined(instance, Bystander(None, constrained=True))[-1]
        for tour in draw.sample(sorted(tours), min(len(tours), 12)):
            path = tour[: draw.randrange(1, len(tour))]
            least = min(cost for other, cost in tours.items() if other[: len(path)] == path)
            assert lets_through(kernel, path, least), (seed, path)


def test_the_relaxation_alone_reaches_the_optimum():
    instance = tsptw.generate(30, 1001, windows="centred", width=300)
    optimum = int(hcp.solve("tsptw", instance, pruning="dominance").objective)
    search = Bystander(optimum + 20, constrained=False, memory=10**8)
    refined(instance, search, steps=1500)
    assert search.proved == optimum


@pytest.mark.parametrize("memory", [0, 150_000, 300_000])
def test_labels_that_do_not_fit_are_never_used(memory, monkeypatch):
    monkeypatch.setattr(lagrangian, "LABELS_AN_ARC", 1)
    monkeypatch.setattr(lagrangian, "BYTES_A_LABEL", 1500)
    for seed in range(10):
        instance = awkward("some deadlines", seed)
        tours = all_tours(instance)
        best = min(tours, key=tours.get)
        search = Bystander(None, constrained=True, memory=memory)
        assert all(lets_through(kernel, best, tours[best]) for kernel in refined(instance, search))
        assert search.proved <= tours[best]
