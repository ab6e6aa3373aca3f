"""Side constraints on solutions that end early, where each constraint is also a Python test."""

import random

import pytest

import hcp
from tests.stages.test_searches import assert_solved
from tests.stages.walks import BESTS, HERE, PLACES, random_orders, random_walk


def at(x, index):
    """No comparison holds for a missing decision, as for this number."""
    return x[index] if -len(x) <= index < len(x) else float("nan")


def on_a_sequence(rng):
    (i, j), (a, b) = rng.sample(range(-3, 3), 2), rng.sample(range(PLACES), 2)
    rows = [tuple(rng.sample(range(PLACES), 2)) for _ in range(8)]
    table = ", ".join(map(str, rows))
    return [
        (f"x[{i}] = {a}", lambda x: at(x, i) == a),
        (f"x[{i}] != {a}", lambda x: at(x, i) != a),
        (f"x[{i}] <= {a}", lambda x: at(x, i) <= a),
        (f"x[{i}] in {{{a}, {b}}}", lambda x: at(x, i) in (a, b)),
        (f"x[{i}] > x[{j}]", lambda x: at(x, i) > at(x, j)),
        (f"x[{i}] + 1 != x[{j}]", lambda x: at(x, i) + 1 != at(x, j)),
        (f"sum(x) <= {a + b}", lambda x: sum(x) <= a + b),
        (f"sum(x[2]) < {a}", lambda x: sum(x[2:3]) < a),
        (f"sum(x[-2..-1]) >= {a}", lambda x: sum(x[-2:]) >= a),
        (f"alldifferent(x[{i}], x[{j}])", lambda x: at(x, i) != at(x, j)),
        (f"(x[{i}], x[{j}]) in {{{table}}}", lambda x: (at(x, i), at(x, j)) in rows),
        (f"{a} before {b}", lambda x: b not in x or a in x[: x.index(b)]),
        (f"exactly 1 of {{{a}, {b}}} in x[1..-1]", lambda x: len({a, b} & {*x[1:]}) == 1),
    ]


def on_a_selection(rng):
    (i, j), a = rng.sample(range(4), 2), rng.randrange(3)
    tests = [
        (f"x[{i}] = {a}", lambda x: x[i] == a),
        (f"x[{i}] in {{0, 2}}", lambda x: x[i] != 1),
        (f"2 * x[{i}] - x[{j}] <= {a}", lambda x: 2 * x[i] - x[j] <= a),
        (f"alldifferent(x[{i}], x[{j}])", lambda x: x[i] != x[j]),
        (f"(x[{i}], x[{j}]) in {{(0, 0), (1, {a})}}", lambda x: (x[i], x[j]) in {(0, 0), (1, a)}),
        (f"at most 1 of {{{i}, {j}}}", lambda x: not (x[i] and x[j])),
    ]
    return [(text, lambda x, t=t: t([max(v, 0) for v in x] + [0] * 4)) for text, t in tests]


def assert_constrained(path, data, solutions, best, forms, rng):
    """Each form, as it stands or negated. Returns how many of them ruled the optimum out."""
    changed = 0
    for text, holds in forms:
        wanted, search = rng.random() < 0.6, rng.choice(["auto", "local", "bab", "ilds", "rbs"])
        allowed = {x: value for x, value in solutions.items() if holds(x) == wanted}
        constraint = text if wanted else f"not {text}"
        assert_solved(hcp.solve(path, data, constraints=[constraint], search=search), allowed, best)
        changed += bool(allowed) and best(allowed.values()) != best(solutions.values())
    return changed


@pytest.mark.parametrize("sense", ["min", "maximin"])
def test_a_sequence_agrees_with_brute_force(walk_files, sense):
    rng, changed = random.Random(sense), 0
    for seed in range(3, 23):
        forms = on_a_sequence(rng)
        data, solutions = random_walk(sense, seed)
        changed += assert_constrained(walk_files[sense], data, solutions, BESTS[sense], forms, rng)
    assert changed > 10


def test_a_selection_agrees_with_brute_force():
    rng, path = random.Random(0), HERE / "orders.py"
    changed = [
        assert_constrained(path, *random_orders(seed), max, on_a_selection(rng), rng)
        for seed in range(16)
    ]
    assert sum(changed) > 10


@pytest.mark.parametrize("span", ["0..-2", "-3..2"])
def test_a_range_from_both_ends_is_refused(walk_files, span):
    with pytest.raises(hcp.InputError, match="solutions vary in length"):
        hcp.solve(walk_files["min"], random_walk("min", 5)[0], constraints=[f"sum(x[{span}]) < 3"])
