"""Tables that break a symmetry in the middle of a pass, beside the memo."""

import pytest

import hcp

# The first action sets a delay that never matters. The tables keep only the longer one, and give
# up at the end on the shorter, which they never reach. Yet its states dominate in the memo.
MODEL = """
from typing import NamedTuple
import hcp

SENSE = "min"

class Data(NamedTuple):
    length: int

class State(hcp.State):
    delay: hcp.Less[int]

class Tables(NamedTuple):
    least_delay: int

def stages(data): return data.length
def actions(data): return 2
def initial(data, state): state.delay = 0
def is_valid(data, state, action): return state.stage == 0 or action == 0
def prepare(data): return Tables(0)

def transition(data, state, action):
    state.delay += action
    return 1

def candidates(data, tables, state, out):
    out[0], out[1] = 1, 0
    if state.stage == 0:
        return 2 - tables.least_delay
    return 0 if state.stage == data.length - 1 and state.delay < tables.least_delay else 2

def refine(data, tables, search):
    if not search.constrained:
        search.publish(Tables(1))
    yield None
"""


@pytest.mark.parametrize("search", ["bab", "ilds", "rbs", "beam"])
def test_a_path_that_new_tables_discard_does_not_hide_the_one_they_keep(search, saved):
    model = saved(MODEL, "delays.py")
    for seed in range(4):
        result = hcp.solve(model, {"length": 200}, search=search, seed=seed)
        assert (result.status, result.objective) == ("optimal", 200)
