"""A misuse of a set or an array gets a message with the user's line."""

import pytest

import hcp
from hcp.model.running.kernel import Kernel
from hcp.problems import load_model

MODEL = """from typing import NamedTuple
import numpy as np
import hcp
SENSE = "max"
class Data(NamedTuple):
    weight: np.ndarray
    rows: hcp.Sets
class State(hcp.State):
    a: hcp.Set
    count: int
    room: hcp.Array[int]
def stages(data): return len(data.weight)
def actions(data): return 2
def array_size(data): return 3
def is_valid(data, state, action): return True
def transition(data, state, action): return 0
def drop(members, gone): members -= gone
def initial(data, state):
    {body}
"""
DATA = {"weight": [1, 2, 3], "rows": [[0], [1, 2]]}


def first_state(path, source, data=DATA):
    path.write_text(source)
    model = load_model(path)
    kernel = Kernel(model, model.load(data))
    return kernel, kernel.plain(kernel.initial())


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("state.a |= 1", "19: .*goes with another set, not with int"),
        ("state.a = 0", "19: .*State.a is an hcp.Set, but gets int"),
        ("state.count = state.a", "19: .*State.count is one number, but gets Set "),
        ("state.a.pop()", "19: .*an hcp.Set has no pop"),
        ("state.a = ~state.a", "19: .*an hcp.Set has no invert"),
        ("state.count = state.a == 0", "19: .*compares only with another set"),
        ("for row in data.rows: state.a |= row", r"19: .*loop over range\(len"),
        ("state.a.add(0.5)", "19: .*member must be an integer"),
        ("state.count = state.a[0]", "19: .*a set has no index"),
        ("(state.a | state.a).add(1)", "19: .*a computed set does not change"),
        ("data.rows[0].clear()", "19: .*sets of the data and the tables are read-only"),
        ("state.count = data.rows[0, 1]", "19: .*index of a Sets must be an integer"),
        ("state.count = state.a.sum()", r"19: .*called as sum\(values\)"),
        ("state.a |= {0, 1, 2}", r"19: .*write \{member\} in place"),
        ("drop(state.a, data.rows[0])", "17: .*a new set, which nothing uses"),
        (
            "s = state.a if state.count else data.rows[0]; state.a.add(1); state.count = len(s)",
            r"19: .*add \.copy\(\)",
        ),
        ("state.a |= {3}", "19: .*a set holds 0 to"),
        ("state.room = data.weight / 2", "19: .*State.room is an array of int, but gets floats"),
        ("state.room -= 0.5", "19: .*floats do not fit an array of int"),
        ("state.room = state.a", "19: .*State.room takes an array of one dimension or a number"),
    ],
)
def test_misuse(tmp_path, body, message):
    with pytest.raises(hcp.ModelError, match=f"line {message}"):
        first_state(tmp_path / "m.py", MODEL.format(body=body))


def test_array_size_is_needed_by_arrays_and_is_otherwise_a_helper(tmp_path):
    source = MODEL.format(body="pass")
    with pytest.raises(hcp.ModelError, match="must define array_size; is array_length meant"):
        first_state(tmp_path / "a.py", source.replace("array_size", "array_length"))
    with pytest.raises(hcp.ModelError, match=r"must have the keys \['room'\]"):
        first_state(tmp_path / "b.py", source.replace("return 3", "return dict(rom=3)"))
    source = source.replace("hcp.Array[int]", "int").replace("size(data)", "size(one, other)")
    (tmp_path / "c.py").write_text(source)
    assert load_model(tmp_path / "c.py").array_lengths(None) == ()


def test_only_code_with_algebra_is_compiled_for_a_width(tmp_path):
    source = MODEL.format(body="state.a ^= {len(data.weight) - 1}").replace("rows: hcp.Sets", "")
    small, large, huge = ({"weight": [1] * size} for size in (3, 70, 9000))
    one, first = first_state(tmp_path / "m.py", source, small)
    other, second = first_state(tmp_path / "m.py", source, large)
    assert (first.a, second.a) == ({2}, {69})
    assert one.entries["expand"] == other.entries["expand"]
    with pytest.raises(hcp.ModelError, match=r"line 19: .*set_size of at most 8,192"):
        first_state(tmp_path / "m.py", source, huge)
