"""The checker, the schedule and the causes of infeasibility."""

import re
from itertools import permutations

import numpy as np
import pytest

from hcp.errors import Violation
from hcp.pictures.panel import stored
from hcp.problems.tsptw import check, describe, from_python, picture, why_infeasible

ROUND = from_python(
    {
        "name": ["Yard", "Mill", "Quay"],
        "travel": [[0, 30, 40], [30, 0, 12.5], [40, 12.5, 0]],
        "open": ["08:00", "09:00", "08:00"],
        "close": ["10:00", "09:00", None],
        "service": [0, 5, 10],
    }
)


def has_a_tour(instance):
    for tour in permutations(range(1, len(instance.open))):
        try:
            check(instance, tour)
        except Violation:
            continue
        return True
    return False


def evenly_spaced(*windows):
    return from_python({"travel": np.full((len(windows),) * 2, 10), "windows": windows})


def test_the_cost_leaves_out_waiting_and_service():
    assert check(evenly_spaced((0, 99), (50, 50), (0, 60)), [1, 2]) == 30


@pytest.mark.parametrize(
    ("tour", "rule"),
    [
        ([2, 1], r"stop 1 \(Mill\) is reached at 09:02:30, after its deadline of 09:00"),
        ([1, 2], r"the depot \(Yard\) is reached at 10:07:30, after its deadline of 10:00"),
        ([1, 1], r"stop 1 \(Mill\) is visited twice"),
        ([1], r"never visits stop 2 \(Quay\)"),
        ([1, 0, 2], "the depot is visited in the middle"),
        ([1, 3], "there is no stop 3"),
        ([1, -1], "there is no stop -1"),
    ],
)
def test_the_first_broken_rule_is_named(tour, rule):
    with pytest.raises(Violation, match=rule):
        check(ROUND, tour)


def test_the_schedule_shows_arrivals_and_waits_by_the_clock():
    assert [tuple(visit.values()) for visit in describe(ROUND, [1, 2])] == [
        (0, "Yard", "08:00", "0", "08:00 to 10:00"),
        (1, "Mill", "08:30", "30", "09:00 to 09:00"),
        (2, "Quay", "09:18", "0", "08:00 to any time"),
        (0, "Yard", "10:08", "0", "08:00 to 10:00"),
    ]


def test_the_picture_has_windows_and_arrivals_in_the_files_units():
    times = stored([*picture(ROUND, [1, 2])][-1])
    windows = [(mark.x, mark.extra) for mark in times["marks"] if mark.kind == "bar"]
    assert [mark.x for mark in times["marks"] if mark.kind == "point"] == [510, 557.5]
    line = [(mark.x, mark.y) for mark in times["marks"] if mark.kind == "path"]
    assert line == [(510, 0), (545, 0), (557.5, 1), (567.5, 1)]
    assert (times["rows"], times["clock"]) == (["1. Mill", "2. Quay"], True)
    assert windows[0] == (540, 540) and windows[1][0] == 480 and windows[1][1] > 557.5


@pytest.mark.parametrize(
    ("windows", "cause"),
    [
        ([(0, 99), (0, 50), (0, 9)], "stop 2 cannot be reached before 10, and its deadline is 9"),
        ([(0, 99), (0, 50), (95, 200)], "back from stop 2 before 105.*return_deadline=off"),
        ([(0, 99), (20, 25), (0, 99), (20, 29)], "stop 1 and stop 3 cannot both be on time"),
        ([(0, 99), *[(20, 35)] * 3], "between 20 and 35, but take at least 20"),
        ([(0, 39), *[(0, 99)] * 3], "no tour ends before 40.*return_deadline=off"),
    ],
)
def test_simple_causes_of_infeasibility_are_named(windows, cause):
    assert re.search(cause, why_infeasible(evenly_spaced(*windows)))


def test_a_cause_is_given_only_where_there_is_no_tour():
    rng = np.random.default_rng(5)
    explained = 0
    for _ in range(400):
        count = rng.integers(2, 6)
        opening = rng.integers(0, 15, count)
        closing = opening + rng.integers(0, 25, count) + 20 * (np.arange(count) == 0)
        travel = rng.choice([0, 1, 3, 6, 20], (count, count))
        instance = from_python({"travel": travel, "open": opening, "close": closing})
        if why_infeasible(instance):
            explained += 1
            assert not has_a_tour(instance)
    assert explained > 50
