from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hcp.errors import InputError
from hcp.files.matrices import from_array, parse_row
from hcp.files.numbers import Cell, find_decimal_mark, format_units, parse_number


def number(text, mark=None):
    return parse_number(Cell(text, "line 4"), "the price", mark)


@pytest.mark.parametrize(
    "text",
    [
        *("1234.5", "1234,5", "+1234.50", "1.2345E+03", "1,2345e3", "1,234.5", "1.234,5"),
        *("1 234,5", "1\u00a0234.5", "1'234.5", "$1,234.50", "1.234,50 €", "１２３４.５"),
    ],
)
def test_spellings_of_one_number(text):
    assert number(text) == Fraction(2469, 2)


@pytest.mark.parametrize("text", ["-2.5", "−2,5", "(2.5)", "2.5-", "-$2.50"])
def test_spellings_of_a_negative_number(text):
    assert number(text) == Fraction(-5, 2)


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1/2", "1,2,3", "0x10", "1e99999", "9" * 500, "1 2"]
)
def test_other_text_is_refused_with_its_line(text):
    with pytest.raises(InputError, match="line 4: the price must be a number"):
        number(text)


def test_a_number_that_reads_both_ways_needs_a_known_mark():
    assert (number("1,250", "point"), number("1,250", "comma")) == (1250, Fraction(5, 4))
    with pytest.raises(InputError, match=r"may mean 1250 or 1\.25; give --set decimal"):
        number("1,250")


def test_other_numbers_show_the_mark():
    assert find_decimal_mark(["1,250", "0,5"], usual=None) == "comma"
    assert find_decimal_mark(["1,250", "0.5"], usual="comma") == "point"
    assert find_decimal_mark(["0,5", "0.5"], usual="point") is None
    assert find_decimal_mark(["1.250", "7"], usual="point") == "point"


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 10**17 - 1), st.integers(0, 9)), min_size=1, max_size=5))
def test_travel_times_are_exact_to_nine_places_at_any_size(numbers):
    texts = [format_units(units, places) for units, places in numbers]
    row = parse_row(texts, ["line 1"] * len(texts), "point", diagonal=None)
    read = [
        int(w) + Fraction(int(b), 10**9) for w, b in zip(row.whole, row.billionths, strict=True)
    ]
    assert read == [Fraction(text) for text in texts]
    assert not row.rounded


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_floats_mean_the_decimals_that_they_print_as(kind):
    matrix = from_array(np.array([[np.nan, 0.1], [123.45, np.inf]], kind), "travel")
    assert (matrix.places, matrix.rounded) == (2, False)
    assert matrix.units(2).tolist() == [[0, 10], [12345, 0]]
