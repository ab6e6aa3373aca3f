"""Side-constrained optima against enumeration, where each constraint is also a Python test."""

import random
from dataclasses import replace

import pytest

import hcp
from hcp.problems import load_model
from tests.search.small import all_portfolios, all_tours, random_portfolio, random_tsptw
from tests.thoroughness import sample


def listed(items, brackets="{}"):
    return brackets[0] + ", ".join(map(str, items)) + brackets[1]


def simple_constraint(rng, size, values, is_sequence):
    """Its text, and its test of the decisions x."""
    i, j = rng.sample(range(size), 2)
    a, b = rng.sample(values, 2)
    k, weight = rng.randrange(3), rng.choice([0.5, 2, -1.25])
    rows = [tuple(rng.choices(values, k=2)) for _ in range(2 * len(values) - 1)]
    first, last = sorted((i, j))
    either = [
        (f"x[{i}] = {a}", lambda x: x[i] == a),
        (f"x[{i}] != {a}", lambda x: x[i] != a),
        (f"x[{i}] in {{{a}, {b}}}", lambda x: x[i] in (a, b)),
        (f"x[{i}] not in {{{a}}}", lambda x: x[i] != a),
        (f"x[{i}] > x[{j}]", lambda x: x[i] > x[j]),
        (f"x[{i}] + x[{j}] = {a + b}", lambda x: x[i] + x[j] == a + b),
        (f"x[{i}] + 1 != x[{j}]", lambda x: x[i] + 1 != x[j]),
        (f"{weight} * x[{i}] - x[{j}] <= {k}.5", lambda x: weight * x[i] - x[j] <= k + 0.5),
        (f"sum(x[{first}..{last}]) >= {a + k}", lambda x: sum(x[first : last + 1]) >= a + k),
        (f"alldifferent(x[{i}], x[{j}])", lambda x: x[i] != x[j]),
        (f"(x[{i}], x[{j}]) in {listed(rows)}", lambda x: (x[i], x[j]) in rows),
        (f"(x[{i}], x[{j}]) not in {listed(rows[:2])}", lambda x: (x[i], x[j]) not in rows[:2]),
        (f"exactly {k} of (x[{i}] = {a}, x[{j}] < {b})", lambda x: (x[i] == a) + (x[j] < b) == k),
    ]
    ordered = [
        (f"{a} before {b}", lambda x: x.index(a) < x.index(b)),
        (f"{a} after {b}", lambda x: x.index(a) > x.index(b)),
        (f"x[-1] = {a}", lambda x: x[-1] == a),
        (f"at most {k} of {{{a}, {b}}} in x[0..{i}]", lambda x: len({a, b} & {*x[: i + 1]}) <= k),
    ]
    chosen = [
        (f"at most {k} of {{{i}, {j}}}", lambda x: x[i] + x[j] <= k),
        (f"at least {k + 1} of {{{i}, {j}}}", lambda x: x[i] + x[j] > k),
        (f"sum(x) <= {k + 1}", lambda x: sum(x) <= k + 1),
    ]
    return rng.choice(either + 2 * (ordered if is_sequence else chosen))


def random_constraint(rng, *shape):
    (p, holds_p), (q, holds_q) = (simple_constraint(rng, *shape) for _ in range(2))
    return rng.choice(
        [
            (p, holds_p),
            (p, holds_p),
            (f"not {p}", lambda x: not holds_p(x)),
            (f"{p} -> {q}", lambda x: not holds_p(x) or holds_q(x)),
            (f"{p} or {q}", lambda x: holds_p(x) or holds_q(x)),
            (f"({p}) and not ({q})", lambda x: holds_p(x) and not holds_q(x)),
        ]
    )


def agrees(problem, instance, solutions, shape, seed):
    """Asserts the constrained optimum. Returns whether the constraints changed it."""
    rng, best = random.Random(seed), min if problem == "tsptw" else max
    texts, tests = zip(
        *(random_constraint(rng, *shape) for _ in range(rng.randint(1, 2))), strict=True
    )
    allowed = [value for x, value in solutions.items() if all(test(x) for test in tests)]
    result = hcp.solve(
        problem,
        instance,
        constraints=texts,
        search=rng.choice(["bab", "ilds", "rbs"]),
        pruning=rng.choice(["basic", "dominance", "full"]),
        guide="random",
        luby_scale=1,
        seed=seed,
    )
    assert result.status == ("optimal" if allowed else "infeasible"), texts
    if allowed:
        assert result.objective == pytest.approx(best(allowed), abs=1e-9), texts
        bought = tuple(int(row in result.solution) for row in range(shape[0]))
        assert all(test(tuple(result.solution) if shape[2] else bought) for test in tests), texts
    return bool(allowed) and best(allowed) != best(solutions.values())


def test_constrained_tours():
    changed = 0
    for seed in (seeds := sample(range(1000))):
        instance = random_tsptw(seed)
        customers = sorted(set(range(len(instance.open))) - {instance.depot})
        if len(customers) > 2:
            shape = len(customers), customers, True
            changed += agrees("tsptw", instance, all_tours(instance), shape, seed)
    assert changed > 0.06 * len(seeds)


def test_constrained_portfolios():
    changed = 0
    for seed in (seeds := sample(range(500))):
        instance = random_portfolio(seed, most_assets=7)
        if (size := len(instance.price.units)) > 1:
            solutions = all_portfolios(instance, floored=False)
            changed += agrees("portfolio", instance, solutions, (size, [0, 1], False), seed)
    assert changed > 0.08 * len(seeds)


NAMES = ("Depot", "Bakery", "Town hall", "before", "Mill", "Mill")
TOUR = replace(load_model("tsptw").generate(6, 1001, {"width": 5000}), names=NAMES)


def test_names_comments_and_lines():
    text = "# the morning\n\"town hall\" BEFORE bakery\n\nx[0] == 'before'  # first\n"
    tour = hcp.solve("tsptw", TOUR, constraints=text).solution
    assert tour[0] == 3
    assert tour.index(2) < tour.index(1)


def test_constraints_propagate_ahead_of_their_stage():
    instance = load_model("tsptw").generate(30, 1001, {"width": 100_000})
    nearest = hcp.solve("tsptw", instance, search="greedy", guide="nearest").solution[0]
    dive = hcp.solve(
        "tsptw", instance, search="greedy", guide="nearest", constraints=f"x[5] = {nearest}"
    )
    assert dive.solution[5] == nearest


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Bakry before Depot", 'no row is named .Bakry.; is "Bakery" meant'),
        ("Mill before 1", "rows 4 and 5 are both named"),
        ("1 before Town hall", "no row is named 'Town'"),
        ("1 before 1", "before itself"),
        ("1 before 9", "from 0 to 5, never 9"),
        ("x[5] = 1", r"there is no x\[5\]"),
        ("x[0] = 6", "never 6"),
        ("x[0]", "expected a comparison"),
        ("x[0] = 1 x[1] = 2", "expected the end"),
        ("x[0..2] = 1", "a range cannot be compared"),
        ("at most 1 of {1, 2}", "the decisions to count in"),
        ("alldifferent(x[0], x[0])", "twice"),
        ("(x[0], x[1]) in {(1, 2, 3)}", "needs 2 values"),
        ("3000000000 * x[0] + x[1] <= 5", "must be below"),
        ("(" * 2000, "nested too deeply"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_constraint_is_explained(text, message):
    with pytest.raises(hcp.InputError, match=message):
        hcp.solve("tsptw", TOUR, constraints=text)


def test_any_text_is_a_constraint_or_a_clear_error():
    symbols = 'x [ ] ( ) { } , .. 0 1 2 -1 1.5 = != < -> + - * x[0] x[1] " é'
    words = f"{symbols} not in of and or at most sum before alldifferent exactly Bakery".split()
    rng, refused = random.Random(0), 0
    for _ in (tries := sample(range(2000))):
        text = " ".join(rng.choices(words, k=rng.randint(1, 6)))
        try:
            hcp.solve("tsptw", TOUR, constraints=text, pruning="basic")
        except hcp.InputError as error:
            assert "\n" not in str(error)
            refused += 1
    assert 0.75 * len(tries) < refused < len(tries)


ERRANDS = {
    "name": ["Kiln", "Yard", "Quay", "Forge"],
    "x": [3, 0, 3, 0],
    "y": [0, 0, 4, 4],
    "close": [99] * 4,
}


def solve_errands(constraint):
    return hcp.solve("tsptw", ERRANDS, settings={"depot": "Yard"}, constraints=constraint)


@pytest.mark.parametrize(
    "constraint",
    [
        "Yard before Quay",
        "Quay after 1",
        "Quay before Yard",
        "x[0] != Yard",
        "x[-1] not in {Yard}",
        "x[0] in {Yard, Kiln}",
        "Yard before Quay -> x[0] = Forge",
        "exactly 2 of (Yard before Quay, Yard before Kiln)",
        "at most 0 of {Yard} in x",
    ],
)
def test_the_depot_comes_before_and_after_every_stop(constraint):
    result = solve_errands(constraint)
    assert (result.status, result.objective) == ("optimal", 14)


@pytest.mark.parametrize(
    "constraint",
    [
        "x[0] = Yard",
        "1 = x[-1]",
        "x[0] in {Yard}",
        "x[0] = Yard and x[1] = Quay",
        "x[0] = Yard or x[-1] = Yard",
        "not x[0] != Yard",
        "not Yard before Quay",
        "(x[0], x[1]) in {(Yard, Quay), (Yard, Kiln)}",
        "at least 2 of {Yard, Quay} in x[0..2]",
    ],
)
def test_a_constraint_that_needs_the_depot_as_a_decision_is_refused(constraint):
    with pytest.raises(hcp.InputError, match="the depot, row 1, comes before and after"):
        solve_errands(constraint)
