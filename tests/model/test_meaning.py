"""Compiled code gives what Python gives, or stops with the user's line."""

import ast
import math
import random

import pytest

from tests.model.generated import Cases, same

WHOLE = ["{i} + {i}", "{i} - {i}", "{i} * {i}", "{i} // {i}", "{i} % {i}", "{i} ** {k}", "-{i}"]
WHOLE += ["{i} << {k}", "{i} >> {k}", "abs({i})", "min({i}, {i})", "int({f})", "round({f})"]
WHOLE += ["math.floor({f})", "round({i})", "{i} < {f}", "{f} == {i}", "divmod({i}, {i})[0]"]
WHOLE += ["~(c > 0) * {i}", "{i} | {i}", "(c > 0) + {i}", "pow({i}, 3)", "math.ceil({i})"]
REAL = ["{i} / {i}", "{f} + {i}", "{f} * {f}", "{f} // {f}", "{f} % {f}", "{f} ** {k}"]
REAL += ["min({f}, {f})", "max({f}, {f}, {f})", "{f} * 2 ** -{k}", "math.sqrt({f})"]
INTEGERS = [0, 1, -1, 2, 3, -7, 10, 2**31, 3037000500, 2**53 + 1, -(2**53) - 3, 2**62 + 1]
INTEGERS += [2**63 - 1, -(2**63), 10**18 + 7]
FLOATS = [0.0, 0.5, 2.5, -1.5, 0.1, 3.0, 2.0**53, 2.0**63, -(2.0**63), 1e30, math.inf, math.nan]


def expression(rng, form, depth):
    parts = {"i": (WHOLE, "ab"), "f": (REAL, "xy"), "k": (None, "c")}
    while "{" in form:
        at = form.index("{")
        forms, leaves = parts[form[at + 1]]
        nested = forms and depth and rng.random() < 0.3
        part = (
            f"({expression(rng, rng.choice(forms), depth - 1)})" if nested else rng.choice(leaves)
        )
        form = form[:at] + part + form[at + 3 :]
    return form


def is_beyond_64_bits(body, values):
    """Whether some part of the expression is what compiled code may refuse."""
    for node in ast.walk(ast.parse(body).body[0].value):
        if isinstance(node, ast.BinOp | ast.UnaryOp | ast.Call):
            value = eval(ast.unparse(node), {"math": math} | values)
            value = value[0] if isinstance(value, tuple) else value
            if isinstance(value, int) and not -(2**63) <= value < 2**63:
                return True
    return values["c"] < 0 and "**" in body


def test_generated_expressions_agree_or_stop_for_a_reason(tmp_path):
    rng = random.Random(10)
    bodies = [f"state.whole = {expression(rng, form, 2)}" for form in WHOLE * 2]
    bodies += [f"state.real = {expression(rng, form, 2)}" for form in REAL * 2]
    cases, agreed, stopped = Cases(tmp_path / "sums.py", list(dict.fromkeys(bodies))), set(), set()
    for _ in range(150):
        values = {name: rng.choice([*INTEGERS, rng.getrandbits(62)]) for name in "ab"}
        values |= {name: rng.choice(FLOATS) for name in "xy"}
        values["c"] = rng.choice([0, 1, 2, 3, 5, 62, 63, 64, 70, -1, -2])
        cases.bind(**values)
        for body in cases.bodies:
            compiled, plain = cases.compiled(body), cases.plain(body)
            if isinstance(compiled, str):
                stopped.add(body)
                assert plain is None or is_beyond_64_bits(body, values), (body, values, compiled)
            elif plain is not None:
                agreed.add(body)
                assert same(compiled, plain), (body, values, compiled, plain)
            else:  # only a float that overflows, which is infinite as with NumPy
                assert "**" in body or "//" in body, (body, values, compiled)
    assert len(agreed) > 0.9 * len(cases.bodies)  # a few, such as x % (x % x), always raise
    assert len(stopped) > len(agreed) / 2


HELPERS = """
def count(v):
    v = v - ((v >> 1) & 0x5555555555555555)
    v = (v & 0x3333333333333333) + ((v >> 2) & 0x3333333333333333)
    return (((v + (v >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56
def bit(k): return 1 << k
def mix(h, v): return h * 31 + v
def swap(state, kept):
    state.left = state.right
    state.right = kept
"""
AGREEING = {
    "state.left, state.right = state.right, state.left": {},
    "old = state.left\nstate.left = state.right\nold.add(5)\nstate.whole = len(old)": {},
    "old = state.left\nstate.right = old\nold.add(5)\nstate.right.add(6)": {},
    "for m in state.left:\n    state.left = state.right\n    state.whole += m": {},
    "for _ in range(c):\n    t = state.left\n    state.left = state.right\n    state.right = t": {
        "c": 3
    },
    "pair = state.left, state.right\nstate.right = pair[0]\nstate.left = pair[1]": {},
    "swap(state, state.left)": {},
    "state.whole = (state.left == state.right) + 2 * (state.left != state.right)": {},
    "state.whole = BYTES[0] - BYTES[1] < 0": {},
    "state.whole = x + a": {"x": 12.0, "a": 1},
    "state.whole = mix(mix(a, 1), 2) & 0xFFFF": {"a": 2**62 + 5},
    "state.whole = (a * 1103515245 + 12345) % 2**31": {"a": 2**62 + 5},
    "state.bits |= bit(c)\nstate.whole = state.bits >> c & 1": {"c": 63},
    "state.whole = (1 << c) - 1": {"c": 63},
    "state.left.add(63)\nw = state.left.word(0) - 2\nstate.whole = w & (w - 1) & 255": {},
    "state.whole = a < 1 << 63": {"a": 2**63 - 1},
    "state.whole = sum([a * k for k in range(3)])": {"a": 5},
}
STOPPING = {
    "if c:\n    late = 5\nstate.whole = late": ({}, "late is read before"),
    "for k in range(c):\n    pass\nstate.whole = k": ({}, "k is read before"),
    "either = x if c else a\nstate.whole = either == a": ({"a": 2**53 + 1}, "rounded"),
    "state.whole = min(math.inf, a) > 0": ({"a": 2**53 + 1}, "rounded"),
    "state.whole = a / 2": ({"a": 3}, "State.whole is an int"),
    "state.whole = 2**c > 0": ({"c": -1}, "negative power"),
    "state.bits |= 1 << c": ({"c": 64}, "overflows"),
    "state.whole = a & 1 << c > 0": ({"a": -1, "c": 63}, "overflows"),
    "state.whole = a * b >> 10": ({"a": 2**40, "b": 2**40}, "overflows"),
    "state.whole = a * b % 1000": ({"a": 2**40, "b": 2**40}, "overflows"),
    "state.whole = a * 999_999_999_999": ({"a": 2**40}, "overflows"),
    "small = np.zeros(1, np.int8)\nsmall[0] = a\nstate.whole = small[0]": (
        {"a": 128},
        "an array of int8",
    ),
}
COUNT = "state.left.add(63)\nstate.whole = count(state.left.word(0))"


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / "cases.py"
    return Cases(path, [*AGREEING, *STOPPING, COUNT], HELPERS)


@pytest.mark.parametrize("body", AGREEING)
def test_it_means_what_python_means(cases, body):
    compiled = cases.bind(**AGREEING[body]).compiled(body)
    assert not isinstance(compiled, str)
    assert same(compiled, cases.plain(body)), (compiled, cases.plain(body))


@pytest.mark.parametrize("body", STOPPING)
def test_it_stops_with_the_line(cases, body):
    values, cause = STOPPING[body]
    assert cause in cases.bind(**values).compiled(body)


def test_a_bit_count_wraps_on_purpose(cases):
    assert cases.bind().compiled(COUNT).whole == 2
