from math import comb, nan

import numpy as np
import pytest
from scipy import stats

from hcp.report.figures.statistics import mean, mean_intervals, shifted_geometric_mean, sign_test


def test_shifted_geometric_mean_matches_a_worked_example():
    # The shifted values are 1, 4 and 16, whose product is 4 cubed.
    assert shifted_geometric_mean(np.array([0.0, 3.0, 15.0, nan]), 1) == pytest.approx(3)


def test_a_mean_of_nothing_is_no_value():
    assert mean(np.array([[1.0, nan], [2.0, nan]])) == pytest.approx([1.5, nan], nan_ok=True)


def test_the_interval_of_a_share_is_that_of_the_binomial_distribution():
    coins = np.array([1.0] * 30 + [0.0] * 70)[:, None]
    expected = stats.binom.ppf([0.025, 0.975], 100, 0.3)
    assert 100 * mean_intervals(coins)[:, 0] == pytest.approx(expected, abs=1)


def test_intervals_agree_with_scipy_also_where_values_are_missing():
    values = np.random.default_rng(1).lognormal(size=(80, 2))
    values[::3, 1] = nan
    for column, ours in zip(values.T, mean_intervals(values).T, strict=True):
        theirs = stats.bootstrap([column], np.nanmean, method="percentile", rng=2)
        assert ours == pytest.approx(theirs.confidence_interval, rel=0.04)


def test_intervals_repeat_and_need_two_values():
    values = np.array([[1.0, 5.0], [2.0, nan], [4.0, nan]])
    assert np.array_equal(mean_intervals(values), mean_intervals(values), equal_nan=True)
    assert np.isnan(mean_intervals(values)[:, 1]).all()


def test_sign_test_leaves_out_ties_and_missing_values():
    first = np.array([1.0] * 8 + [3.0, 2.0, nan, 0.1 + 0.2])
    second = np.array([2.0] * 11 + [0.3])
    test = sign_test(first, second)
    assert test == (8, 1)
    assert test.p == pytest.approx(2 * (comb(9, 0) + comb(9, 1)) / 2**9)


def test_sign_test_of_equal_samples_shows_nothing():
    assert sign_test(np.ones(5), np.ones(5)).p == 1
