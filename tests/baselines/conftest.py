from itertools import combinations, permutations

import pytest

from hcp.baselines.registry import run_baseline
from hcp.errors import Violation
from hcp.problems import load_model
from hcp.search.options import Options


@pytest.fixture
def run():
    """Run a baseline. Keywords that are not options are its parameters."""

    def run_one(name, problem, instance, **keys):
        options = {key: keys.pop(key) for key in list(keys) if key in Options.model_fields}
        return run_baseline(name, load_model(problem), instance, Options(**options), {}, keys)

    return run_one


@pytest.fixture
def optimum():
    """The best value that the checker gives any solution, or None."""

    def enumerate_all(problem, instance):
        model = load_model(problem)
        if problem == "tsptw":
            solutions = permutations(set(range(len(instance.open))) - {instance.depot})
        else:
            rows = range(len(instance.price.units))
            solutions = (some for size in range(len(rows) + 1) for some in combinations(rows, size))
        values = []
        for solution in solutions:
            try:
                values.append(model.check(instance, solution))
            except Violation:
                continue
        return (min if model.minimise else max)(values, default=None)

    return enumerate_all
