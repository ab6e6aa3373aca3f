"""What every problem of the library must do.

A problem's file in cases/ has `random_instance(seed)`, small and often degenerate, and
`optimum(instance)`, by brute force and None where there is no solution. It may set `COUNT`, the
number of instances, and `SIZE`, a small size for the generator.
"""

from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import hcp
from hcp.baselines.registry import run_baseline
from hcp.problems import load_model
from hcp.search.options import Options
from tests.thoroughness import sample, skip_unless_sampled

PROBLEMS = sorted(file.stem for file in (Path(__file__).parent / "cases").glob("*.py"))
SEARCHES = ["bab", "ilds", "rbs", "beam"]
LEVELS = ["basic", "dominance", "full"]
BASELINES = ["cabs", "lnbs"]
CUTS = [
    {"search": "greedy"},
    {"search": "beam", "beam_width": 2},
    {"search": "ilds", "max_discrepancies": 1},
    *({"search": search, "node_limit": 6} for search in SEARCHES),
]

pytestmark = pytest.mark.parametrize("problem", PROBLEMS)


def cases_of(problem):
    return import_module(f"tests.problems.library.cases.{problem}")


@cache
def solved(problem):
    cases = cases_of(problem)
    instances = [cases.random_instance(seed) for seed in range(getattr(cases, "COUNT", 60))]
    return [(instance, cases.optimum(instance)) for instance in instances]


def generated(problem, seed):
    return load_model(problem).generate(getattr(cases_of(problem), "SIZE", 8), seed)


def assert_exact(result, optimum, case):
    if optimum is None:
        assert (result.status, result.solution) == ("infeasible", None), case
    else:
        assert (result.status, result.checked) == ("optimal", True), (case, result.notes)
        assert result.objective == result.bound == optimum, case


def test_every_search_agrees_with_brute_force_at_every_pruning_level(problem):
    for turn, search in enumerate(SEARCHES):
        for seed, (instance, optimum) in sample([*enumerate(solved(problem))], turn):
            for pruning in LEVELS:
                options = {"search": search, "pruning": pruning, "seed": seed}
                options |= {"guide": "random"} if seed % 2 else {}
                assert_exact(hcp.solve(problem, instance, **options), optimum, options)


def test_a_search_cut_short_claims_only_what_is_true(problem):
    model = load_model(problem)
    sign = 1 if model.minimise else -1
    for seed, (instance, optimum) in enumerate(solved(problem)):
        cut = CUTS[seed % len(CUTS)]
        result = hcp.solve(problem, instance, guide="random", seed=seed, **cut)
        if result.status in ("optimal", "infeasible"):
            assert_exact(result, optimum, seed)
        if result.solution is not None:
            assert result.checked, (seed, result.notes)
            assert result.objective == model.check(instance, result.solution), seed
            assert sign * result.objective >= sign * optimum, seed
        if result.bound is not None and optimum is not None:
            assert sign * result.bound <= sign * optimum, seed


def test_the_model_passes_hcp_check(problem):
    skip_unless_sampled(problem, PROBLEMS, turn=1)
    instances = [instance for instance, _ in solved(problem)[:6]]
    assert hcp.check(problem, *instances, effort=0.1).mistake is None


def test_a_written_instance_is_read_back(problem, saved):
    model = load_model(problem)
    for instance in [generated(problem, 0), *(instance for instance, _ in solved(problem)[:20])]:
        text = model.write(instance)
        again = hcp.read(problem, saved(text.replace("\n", "\r\n"), f"instance{model.suffix}"))
        assert model.write(again) == text
        assert hcp.solve(problem, again).objective == hcp.solve(problem, instance).objective


def test_an_empty_or_cut_file_is_refused_by_its_name(problem, saved):
    model = load_model(problem)
    text = model.write(generated(problem, 0))
    for broken in ("", "no numbers here\n", text.split()[0]):
        with pytest.raises(hcp.InputError, match="broken"):
            hcp.solve(problem, saved(broken, f"broken{model.suffix}"))


def test_the_generator_follows_its_seed(problem):
    first, again, other = (load_model(problem).write(generated(problem, s)) for s in (1, 1, 2))
    assert first == again != other


def test_a_solution_is_described_and_a_wrong_one_refused(problem):
    model = load_model(problem)
    results = ((instance, hcp.solve(problem, instance)) for instance, _ in solved(problem)[:20])
    answers = [(instance, result.solution) for instance, result in results if result.solution]
    assert any([model.describe(instance, solution) for instance, solution in answers])
    for instance, solution in answers:
        assert bool(model.picture(instance, solution)) == model.has("picture")
        with pytest.raises(hcp.Violation):
            model.check(instance, [-7, *solution[1:]])


def test_a_solution_is_encoded_as_actions_that_are_no_worse(problem):
    model = load_model(problem)
    if model.has("decode") and not model.has("encode"):
        pytest.skip("this model takes no solution")
    for instance, optimum in solved(problem)[:20]:
        if optimum is not None:
            data, solution = model.build(instance), hcp.solve(problem, instance).solution
            actions = np.array(model.encode(data, solution), np.int64)
            assert model.check(instance, model.decode(data, actions)) == optimum


@pytest.mark.parametrize("baseline", BASELINES)
def test_the_baselines_agree_with_brute_force(problem, baseline):
    pytest.importorskip("didppy")
    cases = sample([*enumerate(solved(problem))], BASELINES.index(baseline), parts=2)
    for seed, (instance, optimum) in cases:
        result = run_baseline(baseline, load_model(problem), instance, Options(time_limit=60))
        assert_exact(result, optimum, seed)
