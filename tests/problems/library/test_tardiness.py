import numpy as np
import pytest

import hcp
from hcp.problems.tardiness import build, generate
from hcp.problems.tardiness.precedences import find_precedences
from hcp.problems.tardiness.relaxation import PARTS, Relaxation
from tests.problems.library.cases.tardiness import costs, random_instance


class NoSolutionYet:
    best = None


def precedences_of(data):
    before = np.zeros((len(data.due),) * 2, bool)
    list(find_precedences(data, before))
    return before


def test_the_chosen_optimal_schedule_keeps_all_the_precedences():
    found = 0
    for seed in range(700):
        data = build(random_instance(seed))
        orders, totals = costs(data)
        best = orders[totals == totals.min()]
        places = best[np.lexsort(best.T)[-1]].argsort()
        first, second = precedences_of(data).nonzero()
        assert (places[first] < places[second]).all(), seed
        found += len(first)
    assert found > 3000


def test_the_relaxation_never_passes_the_optimum_and_mostly_meets_it():
    met = 0
    for seed in range(70):
        data = build(random_instance(seed))
        orders, totals = costs(data)
        relaxation = Relaxation(data, precedences_of(data), orders[0])
        list(relaxation.ascend(NoSolutionYet, totals[0] + 1))
        assert relaxation.value <= PARTS * totals.min(), seed
        met += relaxation.value > PARTS * (totals.min() - 1)
    assert met > 50


def test_the_refined_search_agrees_with_the_plain_one():
    for seed in range(3):
        instance = generate(17, seed)
        plain = hcp.solve("tardiness", instance, search="beam", pruning="dominance")
        result = hcp.solve("tardiness", instance)
        assert (result.status, result.objective) == ("optimal", plain.objective)


def test_one_of_several_instances_is_read(saved):
    path = saved("1 2 3\n4 5 6\n7 8 9 10\n11 12\n", "jobs.txt")
    instance = hcp.read("tardiness", path, settings={"jobs": 2, "instance": 2})
    assert np.array(instance).tolist() == [[7, 8], [9, 10], [11, 12]]
    with pytest.raises(hcp.InputError, match="instance=1 to 2"):
        hcp.read("tardiness", path, settings={"jobs": 2})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2\n3 4\n5\n", "line 3: 5 numbers cannot be"),
        ("1 2\n3 -4\n5 6\n", "line 2: a weight must be 0 to"),
        ("1 2 3\n" * 4, "line 1: this looks like a line for each job"),
        ("1 " * 15_000, "several instances"),
    ],
    ids=["short", "negative", "transposed", "collection"],
)
def test_a_bad_file_gets_its_cause(saved, text, cause):
    with pytest.raises(hcp.InputError, match=cause):
        hcp.read("tardiness", saved(text, "jobs.txt"))
