"""How the hooks that work in slices share the work with a search."""

import pytest

import hcp
from hcp.problems import load_model
from hcp.search import refinement

# No two states merge and there is no bound, so a search lasts as long as it is let.
BITS = """
import math
from typing import NamedTuple

import hcp

SENSE = "min"
SLICE = 100_000
LOG = {}

class Data(NamedTuple):
    size: int

class State(hcp.State):
    bits: int

def stages(data):
    return data.size

def actions(data):
    return 2

def initial(data, state):
    state.bits = 0

def is_valid(data, state, action):
    return True

def transition(data, state, action):
    state.bits = 2 * state.bits + action
    return action << state.stage

def refine(data, tables, search):
    gap = 1.0
    if LOG["shrinks"]:
        search.report_gap(math.inf)
        yield 0
    while True:
        LOG["refine"] += SLICE
        LOG["search"] = search.work
        if LOG["shrinks"]:
            search.report_gap(gap := gap * LOG["shrinks"])
        yield SLICE

def improve(data, tables, search):
    while True:
        LOG["improve"] += SLICE
        if LOG["gains"]:
            search.offer([int(search.best) - 1 >> bit & 1 for bit in range(data.size)])
        yield SLICE
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "bits.py"
    path.write_text(BITS)
    return load_model(path)


@pytest.fixture
def run(model, monkeypatch):
    monkeypatch.setattr(refinement, "WARM_UP", refinement.PATIENCE)

    def run(size=40, shrinks=None, gains=False, **options):
        log = model.module.LOG
        log.update(refine=0, improve=0, shrinks=shrinks, gains=gains)
        options = {"search": "bab", "node_limit": 300_000, "guide": "random"} | options
        return hcp.solve(model, {"size": size}, **options), log

    return run


@pytest.mark.parametrize(("shrinks", "share"), [(None, 1), (0.99, 16), (1.0, 1.5)])
def test_refine_gets_more_work_while_its_gap_narrows(run, shrinks, share):
    _, log = run(shrinks=shrinks)
    assert log["refine"] / log["search"] == pytest.approx(share, rel=0.15)


def test_improve_gets_more_work_while_it_finds_better_solutions(run):
    stalled, log = run()
    assert log["improve"] / log["search"] == pytest.approx(1.5, rel=0.15)
    gaining, log = run(gains=True)
    assert log["improve"] / log["search"] == pytest.approx(6, rel=0.15)
    assert gaining.checked and gaining.objective != stalled.objective


def test_an_easy_instance_pays_for_neither(run):
    result, log = run(size=8, shrinks=0.5)
    assert (result.status, result.objective) == ("optimal", 0)
    assert log["refine"] == log["improve"] == 0


def test_improve_is_off_beside_side_constraints(run):
    _, log = run(constraints=["x[0] = 1"])
    assert log["improve"] == 0 < log["refine"]
