"""A model with sets in its data and an array in its state, from its files to its proofs."""

import json
from itertools import combinations, compress, product
from pathlib import Path

import numpy as np
import pytest

import hcp
from hcp.model.running.kernel import Kernel
from hcp.policy import inputs
from hcp.policy.architecture import Shape
from hcp.problems import load_model

PATH = Path(__file__).with_name("packing_model.py")
GIVEN = {"profit": [3, 4, 5], "weight": [[1], [1], [1]], "capacity": [3], "stocked": [0, 1, 2]}
GIVEN["clashes"] = [[], [2], [1]]


def optimum(data):
    count = len(data.profit)
    choices = (list(compress(range(count), taken)) for taken in product((0, 1), repeat=count))
    return max(
        data.profit[items].sum()
        for items in choices
        if set(items) <= set(data.stocked)
        and (data.weight[items].sum(axis=0) <= data.capacity).all()
        and not any(one in list(data.clashes[other]) for one, other in combinations(items, 2))
    )


@pytest.mark.parametrize("search", ["auto", "beam", "bab", "ilds", "rbs"])
def test_every_search_finds_the_optimum(search):
    for seed in range(6):
        data = hcp.generate(PATH, 9, seed)
        result = hcp.solve(PATH, data, search=search)
        assert (result.status, result.checked, result.objective) == ("optimal", True, optimum(data))


def test_sets_are_written_as_their_members_and_read_back(tmp_path):
    model = load_model(PATH)
    data = model.generate(70, 1)
    (tmp_path / "a.json").write_text(model.write(data))
    assert json.loads(model.write(data))["clashes"] == [list(row) for row in data.clashes]
    again = model.load(tmp_path / "a.json")
    assert (again.stocked, again.clashes) == (data.stocked, data.clashes)


def test_sets_come_from_members_or_flags():
    assert hcp.solve(PATH, GIVEN).objective == 8
    flags = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]], bool)
    assert hcp.solve(PATH, GIVEN | {"stocked": {1, 0}, "clashes": flags}).objective == 7
    assert hcp.solve(PATH, GIVEN | {"stocked": [False, True, True]}).objective == 5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stocked": [1, 1, 0]}, "stocked has the member 1 twice"),
        ({"stocked": [-1]}, "members are from 0 to 8,191"),
        ({"stocked": [0.5]}, r"stocked\[0\] must be a whole number"),
        ({"stocked": 2}, "stocked must be a list of members"),
        ({"stocked": [3]}, "stocked has the member 3, but a set holds 0 to 2"),
        ({"clashes": [[], 2, [1]]}, r"clashes\[1\] must be a list of members"),
        ({"clashes": [[]]}, r"line \d+: IndexError: there are 1 sets, so none has the index"),
        ({"weight": [[1, 1]] * 3}, r"line \d+: .*State.room gets an array of another length"),
        ({"capacity": [-(2**63)]}, r"line \d+: an integer overflows"),
        ({"profit": [2**62] * 3}, r"line \d+: an integer overflows.*\.sum\("),
    ],
)
def test_bad_data_is_refused(change, message):
    with pytest.raises(hcp.InputError, match=message):
        hcp.solve(PATH, GIVEN | change)


def test_default_features_read_sets_and_arrays(monkeypatch):
    model = load_model(PATH)
    monkeypatch.setattr(model, "items", "stages")
    data = model.load(GIVEN | {"stocked": [0, 2]})
    architecture = inputs.design(model, data, Shape(encoder="graph"))
    assert {"stocked", "clashes", "room:against_past"} <= set(architecture.features)
    tables = inputs.item_tables([Kernel(model, data)], architecture)
    stocked = tables["items"][0, :, architecture.item_features.index("stocked")]
    assert (stocked > 0).tolist() == [True, False, True]
    assert np.argwhere(tables["edges"][0, :, :, 0]).tolist() == [[1, 2], [2, 1]]


def test_check_passes_it_and_finds_an_array_marked_the_wrong_way(tmp_path):
    source = PATH.read_text().replace("    rng = np", "    size = min(size, 6)\n    rng = np")
    (tmp_path / "sound.py").write_text(source)
    assert hcp.check(tmp_path / "sound.py", effort=0.1).mistake is None
    (tmp_path / "wrong.py").write_text(source.replace("hcp.More", "hcp.Less"))
    assert hcp.check(tmp_path / "wrong.py", effort=0.1).mistake.part == "State"
