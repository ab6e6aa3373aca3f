"""The bound against the true best completion, and the model's exact roots."""

from types import SimpleNamespace

import numpy as np
import pytest

import hcp
from hcp.model.running.kernel import Kernel
from hcp.problems import load_model
from hcp.problems.portfolio import instance as portfolio
from hcp.problems.portfolio import prepare, refine
from tests.search.small import all_portfolios, random_portfolio
from tests.thoroughness import sample

PROBLEMS = ["portfolio", "portfolio-discrete"]


def refined(data, best, memory):
    published = []
    search = SimpleNamespace(best=best, work=10**12, memory=memory, publish=published.append)
    steps = refine(data, None, search)
    while not published:
        next(steps)
    return published[0]


def assert_bounds_hold(model, data, tables, values, rng):
    kernel = Kernel(model, data, tables=tables, full=True, checked=True)
    state, below = kernel.initial(), values
    for row in data.row:
        actions, children, bounds = kernel.expand(state)
        groups = [{x: v for x, v in below.items() if x[row] == action} for action in actions]
        assert sum(map(len, groups)) == len(below)
        for group, bound in zip(groups, bounds, strict=True):
            assert bound >= max(group.values()) - 1e-9
        child = rng.integers(len(actions))
        state, below = children[child], groups[child]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_no_state_has_a_completion_above_its_bound(problem):
    model = load_model(problem)
    for seed in sample(range(5000, 5150), PROBLEMS.index(problem)):
        instance, rng = random_portfolio(seed, most_assets=9), np.random.default_rng(seed)
        data, values = model.build(instance), all_portfolios(instance, problem != "portfolio")
        # A poor best, as side constraints give, keeps many cells; no memory thins their lists.
        poor = refined(data, rng.choice(list(values.values())), memory=rng.choice([100, 10**8]))
        for tables in (prepare(data), poor):
            assert_bounds_hold(model, data, tables, values, rng)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("skew", [1, -1], ids=["skewed up", "skewed both ways"])
def test_the_bound_proves_what_enumeration_cannot(problem, skew):
    instance = load_model(problem).generate(80, 1001)
    instance.skewness.units[::2] *= skew
    assert hcp.solve(problem, instance, node_limit=300_000).status == "optimal"


@pytest.mark.parametrize(
    ("cubed", "places", "root"),
    [
        (125, 0, 5),
        (-125, 0, -5),
        (-126, 0, -6),
        (10**18 - 1, 0, 10**6 - 1),
        (-(10**18) - 1, 0, -(10**6) - 1),
        (27 * 10**15 - 1, 15, 2),
        (343_000, 3, 7),
        (8, -21, 2 * 10**7),
    ],
)
def test_floored_roots_are_exact(cubed, places, root):
    zero = portfolio.Column(np.zeros(1, np.int64))
    skewness = portfolio.Column(np.array([cubed]), places)
    instance = portfolio.Instance(0, zero, zero, zero, skewness, zero, (0.0, 0.0, 1.0, 0.0))
    model = load_model("portfolio-discrete")
    kernel = Kernel(model, model.build(instance))
    assert kernel.total(kernel.step(kernel.initial(), 1)) == root


def test_the_papers_optima(reference_data):
    folder = reference_data("paper/portfolio")
    for line in (folder / "optima.csv").read_text().splitlines()[1::20]:
        file, *optima = line.split(",")
        for problem, optimum in zip(PROBLEMS, optima, strict=True):
            result = hcp.solve(problem, folder / file)
            assert (result.status, result.objective) == ("optimal", pytest.approx(float(optimum)))
