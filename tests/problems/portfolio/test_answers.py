"""The checkers and the printed portfolio."""

import pytest

from hcp.errors import Violation
from hcp.pictures.panel import stored
from hcp.problems.portfolio import describe, from_python, picture
from hcp.problems.portfolio.checker import check, check_discrete

FUND = from_python(
    {
        "name": ["Solar", "Wind", "Tide"],
        "price": [0.1, 0.2, 0.05],
        "mean": [40, 10.5, 1],
        "deviation": [3, 4, 1],
        "skewness": [2, -3, 0],
        "kurtosis": [1, 1, 0],
        "budget": 0.3,
        "weights": [1, 2, 3, 4],
    }
)


def test_roots_are_taken_of_the_sums_and_keep_their_sign():
    assert check(FUND, [0, 1]) == pytest.approx(50.5 - 2 * 5 - 3 * 19 ** (1 / 3) - 4 * 2**0.25)
    assert check_discrete(FUND, [0, 1]) == 50.5 - 2 * 5 - 3 * 3 - 4 * 1
    assert check(FUND, []) == check_discrete(FUND, []) == 0


@pytest.mark.parametrize(
    ("cube", "root"),
    [(1000, 10), (999, 9), (-1000, -10), (-1001, -11), (-0.5, -1), (10**18 - 1, 10**6 - 1)],
)
def test_floored_roots_are_exact(cube, root):
    source = {"price": [0], "mean": [0], "third moment": [cube], "budget": 0}
    assert check_discrete(from_python(source, weights="0,0,1,0"), [0]) == root


@pytest.mark.parametrize(
    ("assets", "rule"),
    [
        ([0, 1, 2], "the assets cost 0.35, more than the budget of 0.3"),
        ([2, 2], r"asset 2 \(Tide\) is bought twice"),
        ([3], "there is no asset 3"),
        ([-1], "there is no asset -1"),
    ],
)
def test_the_first_broken_rule_is_named(assets, rule):
    with pytest.raises(Violation, match=rule):
        check(FUND, assets)


def test_the_portfolio_is_listed_by_name_with_its_sums():
    assert describe(FUND, [0, 2]) == [
        {"asset": 0, "name": "Solar", "price": "0.1", "mean": "40"},
        {"asset": 2, "name": "Tide", "price": "0.05", "mean": "1"},
        {"asset": "total", "name": "", "price": "0.15 of 0.3", "mean": "41"},
    ]
    assert describe(FUND, [])[0]["price"] == "0 of 0.3"
    drawn = stored(picture(FUND, [1]))
    marks = [(mark.x, drawn["groups"][mark.group]) for mark in drawn["marks"]]
    assert marks == [(0.2, "bought"), (0.1, "left"), (0.05, "left")]
