"""Each operation on sets and arrays: compiled, in plain Python, and on Python's own sets."""

import operator as op
import pickle
import random

import numpy as np
import pytest

import hcp
from hcp.model.running.interpreted import Interpreter
from hcp.model.running.kernel import Kernel
from hcp.problems import load_model

MODEL = """from typing import NamedTuple
import numpy as np
import hcp
SENSE = "max"
class Data(NamedTuple):
    first: hcp.Set
    second: hcp.Set
    rows: hcp.Sets
    weight: np.ndarray
    size: int
class State(hcp.State):
{fields}
def stages(data): return 99
def actions(data): return {count}
def set_size(data): return data.size
def array_size(data): return dict(room=len(data.weight), spare=len(data.weight), level=2)
def is_valid(data, state, action): return True
def initial(data, state):
    {initial}
def smaller(one, other):
    if len(one) < len(other):
        return one.copy()
    return other - one
def transition(data, state, action):
    member, row = state.stage * 37 % data.size, data.rows[state.stage % len(data.rows)]
{cases}
    return 0
"""
SET_CASES = [
    "state.a |= row; state.b ^= data.second",
    "state.a -= row; state.b &= data.first | row",
    "state.a, state.b = state.b, state.a ^ row",
    "old, kept = state.a, state.a & row; state.a = row; state.a.add(member)\n"
    "state.b = old; return len(kept)",
    "seen = data.first\nfor each in state.a & row:\n    seen = seen ^ data.rows[each]\n"
    "state.b = smaller(seen, state.b)",
    "state.a = data.rows.union(state.b & row) - {member}; state.b |= {member, 0}",
    "both = state.a & row\nreturn (both <= row) + 2 * (both < row) + 4 * (state.a >= both)"
    " + 8 * (state.a > both) + 16 * (both == row) + 32 * (state.a != state.b)"
    " + 64 * state.b.isdisjoint(row) + 128 * (not both) + 256 * (member in both)"
    " + 512 * (member + 200 in both) + 1024 * (state.a <= data.rows[-1])",
    "return (state.a - row).sum(data.weight) + state.b.sum(data.weight[::-1])",
    "rest = state.a | state.b\nreturn 1000 * min(rest) + max(rest) if rest else -1",
    "seen = hcp.Set(data.size)\nfor each in row:\n    seen |= {each // 2}\n"
    "state.a = seen | hcp.Set(data.size, range(member // 9)); state.b.discard(member=member)",
]
ARRAY_CASES = [
    "state.room -= data.weight; state.spare += 3",
    "state.room, state.spare = state.spare, state.room",
    "old = state.room[1:]; state.room = data.weight; state.room[0] += 5; return old.sum()",
    "held = state.spare; state.spare *= -1; return held.max() - state.room.min()",
    "held = state.room; state.room = held; held[0] += 1; state.spare = held; held[0] += 1",
    "return state.room.sum() + int(2 * state.level.sum() + 20 * state.level.max())",
    "return 100 * state.spare.max() + int(2 * state.level.min())",
    "state.room = state.room[::-1]; state.spare -= state.spare[::-1]",
    "state.level += 0.5; state.level[1] = len(state.room); state.count += 1; state.a.add(member)",
    "total = 0\nfor each in state.room:\n    state.room = 7\n    total += each\nreturn total",
]


def written(path, fields, initial, cases):
    lines = [
        f"    if action == {action}:\n" + "\n".join(" " * 8 + line for line in case.split("\n"))
        for action, case in enumerate(cases)
    ]
    fields = "\n".join(f"    {field}" for field in fields)
    path.write_text(
        MODEL.format(fields=fields, count=len(cases), initial=initial, cases="\n".join(lines))
    )
    return load_model(path)


def assert_agreement(model, size):
    rng = np.random.default_rng(size)
    flags = rng.random((size + 2, size)) < rng.random((size + 2, 1)) ** 3
    first, second = (hcp.Set(size, np.flatnonzero(row)) for row in flags[-2:])
    data = model.module.Data(first, second, hcp.Sets(flags[:-2]), rng.integers(-9, 99, size), size)
    kernel, plain = Kernel(model, data), Interpreter(model, data)
    words, state = kernel.initial(), plain.initial()
    for _ in range(kernel.stages - 1):
        children = [kernel.step(words, action) for action in range(kernel.actions)]
        for action, child in enumerate(children):
            found = kernel.plain(child), kernel.total(child) - kernel.total(words)
            assert found == plain.step(state, action), f"action {action} at {state}"
        words = children[rng.integers(kernel.actions)]
        state = kernel.plain(words)


@pytest.mark.parametrize("sizes", [(5, 64), (130, 192)])
def test_compiled_sets_are_pythons(tmp_path, sizes):
    fields, initial = ["a: hcp.Set", "b: hcp.Set"], "state.a = data.first"
    model = written(tmp_path / "sets.py", fields, initial, SET_CASES)
    for size in sizes:
        assert_agreement(model, size)


def test_compiled_arrays_are_pythons(tmp_path):
    fields = ["a: hcp.Set", "spare: hcp.Array[int]", "count: int", "level: hcp.Array[float]"]
    fields.append("room: hcp.More[hcp.Array[int]]")
    model = written(tmp_path / "arrays.py", fields, "state.room = data.weight", ARRAY_CASES)
    for size in (1, 7):
        assert_agreement(model, size)


def test_plain_sets_are_pythons():
    rng = random.Random(0)
    for _ in range(200):
        size = rng.choice([3, 70, 200])
        one, other = ({rng.randrange(size) for _ in range(rng.randrange(6))} for _ in range(2))
        ours, theirs = hcp.Set(size, one), hcp.Set(size, other)
        for operator in (op.or_, op.and_, op.sub, op.xor, op.ior, op.isub):
            expected = sorted(operator(set(one), other))
            assert list(operator(ours, theirs)) == list(operator(ours, other)) == expected
        for operator in (op.le, op.lt, op.ge, op.gt, op.eq, op.ne):
            assert operator(ours, theirs) == operator(one, theirs) == operator(one, other)
        assert ours.isdisjoint(theirs) == one.isdisjoint(other)
        assert ours.sum(np.arange(size) ** 2) == sum(member**2 for member in one)
        rows = hcp.Sets([theirs, hcp.Set(size), ours])
        assert list(rows.union(hcp.Set(3, [0, 2]))) == sorted(one | other)
        assert pickle.loads(pickle.dumps((ours, rows))) == (ours, rows)


def test_sets_are_the_rows_of_a_matrix():
    rows = hcp.Sets(np.array([[0, 2, 0], [0, 0, 0], [1, 0, 1]]).T)
    assert [list(row) for row in rows] == [[2], [0], [2]]
    with pytest.raises(TypeError, match="flatnonzero"):
        hcp.Set(3, np.array([True, False, True]))
