import io
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from hcp.errors import InputError
from hcp.problems.portfolio import check, from_python, generate, read, write

PLAIN = "2\n10.5\n4 6.5\n30 -2\n9 0.25\n-8 1\n16 81\n1 5 5 5\n"
TABLE = "name,price,mean,deviation,skewness,kurtosis\nSolar,4,30,3,-2,2\nWind,6.5,-2,0.5,1,3\n"
SHEET = "budget,10.5\n" + TABLE


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Fund of 2030\n\n# n, budget, prices, means\n" + PLAIN.replace("\n", "\r\n"),
        PLAIN.replace(" ", ","),
        PLAIN.replace(".", ","),
        PLAIN.replace(".", ",").replace(" ", ";"),
        PLAIN.replace("0.25", "2.5E-01").replace("\n", " "),
        SHEET,
        SHEET.upper().replace(",", ";").replace(".", ","),
        "Budget review,,\nBudget: $10.50\n" + TABLE.replace("-2", "(2)").replace("0.5", "50%"),
        TABLE + "Total,10.5,28,,,\n\nBudget,10.5\nWeights,1,5,5,5\n",
        "Ticker\tCost (EUR)\tReturn\tVariance\tSkewness^3\tFourth moment\tBudget\n"
        "S\t4\t30\t9\t-8\t16\t10.5\nW\t6.5\t-2\t0.25\t1\t81\t\n",
    ],
)
def test_spellings_of_one_instance(saved, text):
    assert write(read(saved(text))) == PLAIN


def test_settings_override_the_file(saved):
    instance = read(saved(SHEET), budget="7", weights="1,0.5,0,-2")
    assert (instance.budget, instance.weights) == (70, (1, 0.5, 0, -2))
    assert instance.names == ("Solar", "Wind")


def test_absent_moments_are_zero_and_noted(saved):
    instance = read(saved("price,mean\n4,30\n"), budget="9")
    assert check(instance, [0]) == 30
    assert instance.notes == (
        "columns used: price, mean",
        "taken as 0, for lack of a column: deviation, skewness, kurtosis",
    )


def test_an_export_with_eighteen_digits_still_fits_its_budget(saved):
    prices = f"price,mean\n{0.1:.18e},1\n{0.2:.18e},1\n"
    assert check(read(saved(prices), budget=f"{0.3:.18e}"), [0, 1]) == 2


def test_an_ample_budget_takes_no_digits_from_the_prices(saved):
    instance = read(saved(TABLE), budget="1e18")
    assert (instance.price.units.tolist(), instance.notes[1:]) == ([40, 65], ())


@pytest.mark.parametrize("kurtosis", [0.00123456789, 123456789])
def test_powers_past_64_bits_keep_all_their_digits(kurtosis):
    instance = from_python({"price": [1], "mean": [0], "kurtosis": [kurtosis], "budget": 1})
    assert check(instance, [0]) == pytest.approx(-5 * kurtosis, rel=1e-15)
    assert instance.exact("kurtosis").total([0]) == Fraction(str(kurtosis)) ** 4


def test_frames_and_arrays_read_like_the_file():
    frame = pd.read_csv(io.StringIO(TABLE), index_col="name")
    arrays = {key: np.array(column) for key, column in frame.items()}
    assert write(from_python(frame, budget="10.5")) == PLAIN
    assert write(from_python({"assets": frame, "budget": 10.5})) == PLAIN
    assert write(from_python(arrays | {"budget": 10.5, "weights": np.array([1, 5, 5, 5])})) == PLAIN
    assert from_python(frame, budget="1").names == ("Solar", "Wind")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("30 -2", "30"), "line 4: expected 2 values for the means, not 1"),
        (PLAIN.replace("4 6.5", "4 -6.5"), "line 3: the price cannot be negative"),
        (PLAIN.replace("16 81", "-16 81"), "line 7: the kurtosis cannot be negative"),
        (PLAIN.replace("10.5", "-1"), "line 2: the budget cannot be negative"),
        (PLAIN.replace("30", "1e300"), "line 4: the mean 1e300 is past the limit"),
        (PLAIN.removesuffix("1 5 5 5\n"), "line 7: the file ends here, before the weights"),
        (PLAIN + "7\n", "line 9: the file goes on after the weights"),
        ("1000000000\n5\n1 2\n", "line 1: 1,000,000,000 assets are more than the limit"),
        (TABLE, "the budget is missing.*--set budget"),
        (SHEET + "budget,11\n", "line 5: the budget is 11 here, but 10.5 before"),
        (SHEET + "weights,1,5\n", "line 5: expected 4 weights"),
        (SHEET.replace("mean", "gain"), "line 2: there is no column mean"),
        (SHEET.replace("kurtosis", "curtosis"), "line 2: is the column 'curtosis' meant as"),
        (SHEET.replace(",30,", ",,"), "line 3: the mean is missing"),
        (SHEET.replace(",0.5,", ",-0.5,"), "line 4: the deviation cannot be negative"),
    ],
)
def test_a_malformed_file_names_the_line_and_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(text))


def test_a_generated_instance_reads_back(saved):
    text = write(generate(9, 4))
    assert write(read(saved(text))) == text != write(generate(9, 5))


@pytest.mark.parametrize("size", [20, 50, 100])
def test_seeds_give_the_papers_files(reference_data, size):
    for seed in range(1, 101):
        published = reference_data("paper/portfolio") / f"n{size}" / f"{seed:03d}.txt"
        assert write(generate(size, seed)) == published.read_text()
