import random

import numpy as np
import pytest

from hcp.errors import InputError, Violation
from hcp.problems.tsptw import check, generate, read, write
from hcp.problems.tsptw.generator import _two_opt


def by_opening(instance):
    return (np.argsort(instance.open[1:], kind="stable") + 1).tolist()


@pytest.mark.parametrize("size", [20, 50, 100])
def test_seeds_give_the_papers_files(reference_data, size):
    for seed in range(1, 101):
        published = reference_data("paper/tsptw") / f"n{size}" / f"{seed:03d}.txt"
        assert write(generate(size, seed)) == published.read_text()


@pytest.mark.parametrize("windows", ["paper", "centred"])
def test_a_seed_gives_one_instance_and_its_file_reads_back(saved, windows):
    text = write(generate(12, 7, windows=windows))
    assert text == write(generate(12, 7, windows=windows)) == write(read(saved(text)))
    assert text != write(generate(12, 8, windows=windows))


def test_the_depots_deadline_never_binds():
    instance = generate(30, 3, width=500)
    assert (instance.close[1:] + instance.travel[1:, 0]).max() == instance.close[0]


@pytest.mark.parametrize(("size", "width"), [(2, 0), (3, 10), (40, 0), (40, 200)])
def test_centred_windows_lie_around_a_tour_that_no_reversal_shortens(size, width):
    for seed in range(10):
        instance = generate(size, seed, windows="centred", width=width)
        rng = random.Random(seed)
        for _ in range(2 * size):
            rng.random()
        rng.shuffle(customers := list(range(1, size)))
        tour = _two_opt([0, *customers], instance.travel)
        length = check(instance, tour[1:])
        assert (instance.close - instance.open)[1:].max() <= width + 2
        for first, last in zip(*np.triu_indices(size - 1), strict=True):
            other = [*tour[: first + 1], *tour[last + 1 : first : -1], *tour[last + 2 :], 0]
            assert instance.cost[other[:-1], other[1:]].sum() >= length


def test_only_the_papers_windows_give_a_short_tour_away_by_their_order():
    for seed in range(10):
        paper, centred = generate(50, seed), generate(50, seed, windows="centred")
        assert check(paper, by_opening(paper)) > 0
        with pytest.raises(Violation):
            check(centred, by_opening(centred))


@pytest.mark.parametrize("arguments", [{"size": 1}, {"size": 10**9}, {"size": 5, "width": -1}])
def test_sizes_and_settings_out_of_range_are_refused(arguments):
    with pytest.raises(InputError, match=f"^{list(arguments)[-1]}: "):
        generate(seed=1, **arguments)
