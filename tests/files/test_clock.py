from fractions import Fraction

import pytest

from hcp.errors import InputError
from hcp.files.clock import format_clock, parse_clocks, parse_duration
from hcp.files.numbers import Cell


def clocks(*texts):
    return parse_clocks([Cell(text, f"line {at}") for at, text in enumerate(texts, start=1)])


@pytest.mark.parametrize(
    "text",
    [
        *("14:30", "14:30:00", "2:30 PM", "2:30pm", "2:30\u202fp.m.", "2.30pm", "14h30"),
        *("14:30 Uhr", "2030-01-05 14:30", "2030-01-05T14:30:00.000Z", "30/12/1899 14:30:00"),
    ],
)
def test_spellings_of_one_time(text):
    assert clocks(text) == [870]


def test_midnight_noon_and_later_days():
    assert clocks("12:00 AM", "12 pm", "24:00", "25:30") == [0, 720, 1440, 1530]
    assert clocks("2030-03-01 01:00", "2030-02-28 23:00") == [1500, 1380]


def test_times_are_counted_in_the_first_ones_zone():
    assert clocks("2030-03-31 01:30+01:00", "2030-03-31 03:30+02:00") == [90, 150]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["08:00", "8:75"], "line 2: there is no such time"),
        (["13:00 PM"], "line 1: there is no such time"),
        (["08:00", "480"], "line 2: expected a clock time"),
        (["03/04/2030 08:00", "04/04/2030 08:00"], "line 1: write the date .* as year-month-day"),
        (["2030-02-30 08:00", "2030-03-01 08:00"], "line 1: there is no such date"),
        (["2030-03-01 08:00", "09:00"], "line 2: '09:00' needs a date"),
    ],
)
def test_doubtful_times_are_refused(texts, cause):
    with pytest.raises(InputError, match=cause):
        clocks(*texts)


@pytest.mark.parametrize("text", ["1:30", "01:30:00", "90 min", "1,5h", "1 h 30 min", "5400s"])
def test_spellings_of_one_duration(text):
    assert parse_duration(Cell(text, "line 1"), "the service time", None) == 90


def test_seconds_show_only_when_asked_for():
    assert format_clock(Fraction(4801, 10)) == "08:00"
    assert format_clock(Fraction(4801, 10), seconds=True) == "08:00:06"
