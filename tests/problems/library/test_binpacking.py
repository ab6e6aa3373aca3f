from itertools import product

import numpy as np
import pytest

import hcp
from hcp.problems import binpacking, load_model
from hcp.problems.binpacking.diving import offer_packings
from hcp.problems.binpacking.patterns import publish_prices
from tests.problems.library.cases.binpacking import optimum, random_instance


class Recorder:
    seed = 0

    def __init__(self):
        self.tables, self.bounds, self.offers = [], [], []
        self.publish, self.prove = self.tables.append, self.bounds.append
        self.offer, self.report_gap = self.offers.append, lambda gap: None


def test_no_items_score_more_than_their_room_allows():
    priced = 0
    for seed in range(200):
        instance, search = random_instance(seed), Recorder()
        data = binpacking.build(instance)
        rounded = binpacking.prepare(data)
        list(publish_prices(data.weight, data.capacity, rounded, search))
        loads = np.array(list(product([0, 1], repeat=len(data.weight))))
        loads = loads[loads @ data.weight <= data.capacity]
        for score, full, unit, fill in [rounded, *search.tables]:
            if full:
                assert (loads @ score <= fill[loads @ data.weight // unit]).all(), seed
                assert fill.max() <= full
        assert all(bound <= optimum(instance) for bound in search.bounds), seed
        priced += len(search.tables)
    assert priced > 5


def test_diving_packs_triplets_without_waste():
    pairs = np.random.default_rng(0).integers(26, 37, (2, 12))
    instance = binpacking.Instance(np.append(pairs, 100 - pairs.sum(axis=0)), 100)
    data, search = binpacking.build(instance), Recorder()
    list(offer_packings(data, search))
    packings = [binpacking.decode(data, np.array(order)) for order in search.offers]
    assert min(binpacking.check(instance, packing) for packing in packings) == 12


def test_a_solution_speaks_of_the_rows_of_an_unsorted_file(saved):
    result = hcp.solve("binpacking", saved("4\r\n10\r\n3\r\n6\r\n7\r\n4", "items.txt"))
    assert list(result.solution) == [0, 1, 0, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3\n10\n1\n2\n", "line 4: the file ends 1 number short"),
        ("2\n10\n5 2\n3 1\n", "line 4: .* one weight for each"),
        ("1\n0\n1\n", "line 2: the capacity must be 1 to"),
    ],
)
def test_a_bad_file_gets_its_line(saved, text, cause):
    with pytest.raises(hcp.InputError, match=cause):
        hcp.read("binpacking", saved(text, "items.txt"))


@pytest.mark.parametrize("problem", ["binpacking", "salbp1", "tardiness"])
def test_side_constraints_are_refused(problem):
    instance = load_model(problem).generate(4, 0)
    with pytest.raises(hcp.InputError, match="no side constraints"):
        hcp.solve(problem, instance, constraints=["0 before 1"])
