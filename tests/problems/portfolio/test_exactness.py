"""`solve` against brute force in exact fractions, from the file's text onward."""

import random
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations

import pytest

import hcp
from hcp.problems.portfolio import read, write
from hcp.search.relaxed import settling
from tests.thoroughness import sample

PROBLEMS = ["portfolio", "portfolio-discrete"]
WIDE = Context(prec=300)
POWERED = "price,mean,variance,third moment,fourth moment"
PLAIN = "price,mean,deviation,skewness,kurtosis"


def text_of(number):
    number = Fraction(number)
    return f"{WIDE.divide(Decimal(number.numerator), Decimal(number.denominator)):f}"


def sheet(rows, budget, weights=(1, 1, 1, 1), headings=PLAIN):
    lines = [f"budget,{text_of(budget)}", ",".join(["weights", *map(text_of, weights)]), headings]
    return "\n".join([*lines, *(",".join(map(text_of, row)) for row in rows)]) + "\n"


@cache
def root(value, degree, digits):
    """Floored at that many decimal places, by bisection."""
    target = value * 10 ** (digits * degree) // 1
    high = 2 << abs(target).bit_length() // degree
    low = -high if target < 0 else 0
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if middle**degree <= target else (low, middle)
    return Fraction(low, 10**digits)


def worths(text, problem):
    """Every portfolio within the budget, read from the text with nothing of hcp's."""
    budget, weights, headings, *rows = (line.split(",") for line in text.splitlines())
    powers = (1, 1, 2, 3, 4) if "deviation" in headings else (1,) * 5
    rows = [[Fraction(x) ** power for x, power in zip(row, powers, strict=True)] for row in rows]
    digits, found = 100 if problem == "portfolio" else 0, {}
    for count in range(len(rows) + 1):
        for assets in combinations(range(len(rows)), count):
            price, mean, *sums = (sum(rows[a][column] for a in assets) for column in range(5))
            if price <= Fraction(budget[1]):
                roots = [root(total, degree, digits) for degree, total in enumerate(sums, 2)]
                terms = zip(weights[1:], (mean, -roots[0], roots[1], -roots[2]), strict=True)
                found[assets] = sum(Fraction(weight) * term for weight, term in terms)
    return found


def awkward_sheet(seed):
    """Figures from 1e-9 to 1e36, near perfect powers, cancelling, and a budget met to the digit."""
    rng, tiny = random.Random(seed), Fraction(1, 10**9)
    exponents = rng.choice([range(-9, 17), (-9, 0, 16), (0, 0, 0, 8), (-9, -8), (15, 16)])
    is_powered, rows = rng.random() < 0.6, []

    def figure(degree):
        base = rng.randint(0, 30) * Fraction(10) ** rng.choice(exponents)
        if not is_powered:
            return base + rng.choice([0, 0, tiny])
        base = min(base, 10 ** (36 // degree))
        return abs((base**degree // tiny) * tiny + rng.choice([0, 0, 1, -1, tiny, -tiny]))

    for _ in range(rng.randint(2, 6)):
        row = [figure(degree) * (rng.random() < 0.8) for degree in (1, 1, 2, 3, 4)]
        row[1], row[3] = row[1] * rng.choice([1, 1, -1]), row[3] * rng.choice([1, -1])
        if rows and rng.random() < 0.3:  # nearly a twin, or nearly an opposite
            row, sign = list(rng.choice(rows)), rng.choice([1, -1])
            row[1], row[3] = sign * row[1], sign * row[3]
            row[rng.randrange(5)] += rng.choice([tiny, 1])
        elif rng.random() < 0.3:  # a mean that all but cancels a root
            degree = rng.choice([2, 3, 4])
            size = root(row[degree], degree, 0) if is_powered else row[degree]
            row[1] = (-size if degree == 3 else size) + rng.randint(0, 9)
        rows.append(row)
    budget = sum(row[0] for row in rows if rng.random() < 0.6)
    budget = min(max(budget - rng.choice([0, 0, tiny]), 0), 10**18)
    odd = [
        Fraction(rng.randint(-9, 30), 10) * Fraction(10) ** rng.choice([0, 0, -9, 9])
        for _ in "1234"
    ]
    weights = rng.choice([(1, 1, 1, 1), (1, 1, 1, 1), (1, 5, 5, 5), odd])
    return sheet(rows, budget, weights, POWERED if is_powered else PLAIN)


def assert_best(result, values):
    best = max(values.values())
    assert (result.status, result.checked) == ("optimal", True)
    assert best - values[tuple(result.solution)] < Fraction(1, 10**80)
    assert result.objective == result.bound == pytest.approx(float(best), rel=1e-15, abs=1e-30)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_optimum_is_that_of_the_numbers_as_written(saved, problem):
    ways = [{}, {"search": "bab"}, {"search": "ilds", "pruning": "basic"}]
    for seed in sample(range(60), PROBLEMS.index(problem), parts=2):
        text = awkward_sheet(seed)
        assert_best(hcp.solve(problem, saved(text), **ways[seed % 3]), worths(text, problem))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_side_constraints_and_limits_leave_only_true_claims(saved, problem):
    for seed in sample(range(200, 220), PROBLEMS.index(problem), parts=2):
        text = awkward_sheet(seed)
        values = worths(text, problem)
        allowed = {assets: value for assets, value in values.items() if 0 in assets}
        result = hcp.solve(problem, saved(text), constraints=["x[0] = 1"])
        if allowed:
            assert_best(result, allowed)
        else:
            assert result.status == "infeasible"

        result = hcp.solve(problem, saved(text), search="bab", node_limit=seed % 9)
        assert result.bound is None or result.bound >= float(max(values.values()))
        if result.status == "optimal":
            assert_best(result, values)
        elif result.solution is not None:
            assert result.objective == pytest.approx(float(values[tuple(result.solution)]))


def test_an_awkward_instance_is_written_with_all_its_digits(saved):
    for text in [text for text in map(awkward_sheet, range(20)) if POWERED in text]:
        copy = read(saved(write(read(saved(text)))))
        for assets, value in worths(text, "portfolio-discrete").items():
            assert hcp.verify("portfolio-discrete", copy, list(assets)) == float(value)


@pytest.mark.parametrize("degree", [2, 3, 4])
@pytest.mark.parametrize("base", [7, 10**8 + 1, 3 * 10**15 + 1, 10**18 - 9])
@pytest.mark.parametrize("offset", [-1, 0, 1])
def test_floors_beside_a_perfect_power_of_any_size(saved, degree, base, offset):
    sign = 1 if degree == 3 else -1
    near, rival = [1, 0, 0, 0, 0], [1, Fraction(9, 2), 0, 0, 0]
    near[1], near[degree] = 5 - sign * base - (sign < 0), base**degree + offset
    text = sheet([near, rival], 1, headings=POWERED)
    result = hcp.solve("portfolio-discrete", saved(text))
    assert_best(result, worths(text, "portfolio-discrete"))


def test_a_price_over_the_budget_in_its_twentieth_place_is_over(saved):
    text = sheet([["0.30000000000000000001", 9, 0, 0, 0], ["0.3", 2, 0, 0, 0]], "0.3")
    told = []
    result = hcp.solve("portfolio", saved(text), on_solution=lambda p: told.append(p.solution))
    assert result.solution == told[-1] == [1]
    assert [0] not in told
    with pytest.raises(hcp.Violation, match=r"cost 0\.30000000000000000001, more than"):
        hcp.verify("portfolio", saved(text), [0])


def ordinary_rows(count):
    rng = random.Random(count)
    return [
        [Fraction(rng.randint(1, top), 100) for top in (9999, 9999, 999, 999, 999)]
        for _ in range(count)
    ]


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(
    "ruinous", [[1, 1, 0, 0, 10**17], [1, -(10**18), 0, 0, 0], [10**18, 10**18, 0, 10**18, 0]]
)
def test_one_ruinous_asset_changes_nothing_for_sixty_others(saved, problem, ruinous):
    rows = ordinary_rows(60)
    without = hcp.solve(problem, saved(sheet(rows, 1200)))
    beside = hcp.solve(problem, saved(sheet([*rows, ruinous], 1200)))
    assert (beside.status, beside.objective) == ("optimal", without.objective)


def test_what_cannot_be_settled_is_feasible_with_a_bound_and_the_reason(saved, monkeypatch):
    monkeypatch.setattr(settling, "DEFAULT_NODES", 500)
    rows = ordinary_rows(60)
    rest = hcp.solve("portfolio", saved(sheet(rows, 1200))).objective
    result = hcp.solve("portfolio", saved(sheet([*rows, [0, 10**18, 0, 0, 0]], 1200)))
    assert (result.status, result.stop_reason, result.checked) == ("feasible", "search_limit", True)
    assert 10**18 <= result.objective <= 10**18 + rest <= result.bound < 1.000001e18
    assert "64 bits" in result.notes[-1]
