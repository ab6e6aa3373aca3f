"""Instances too large to enumerate: huge numbers, near misses, and days that cannot be done."""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import hcp
from hcp.pictures.panel import stored
from hcp.problems import tsptw
from hcp.problems.tsptw.bound.arcs import timely_arcs
from hcp.problems.tsptw.bound.labels.ng_routes import Relaxation
from hcp.problems.tsptw.bound.labels.time_grid import MOST_TICKS
from hcp.search.relaxed import judging
from tests.thoroughness import only_if_thorough

PLAIN = hcp.generate("tsptw", 25, 3, settings={"windows": "centred", "width": 150})
NODES = 3_000_000  # instead of a hang


def tables(instance=PLAIN, **changes):
    given = {"travel": instance.cost, "open": instance.open, "close": instance.close}
    return {key: values.astype(object) for key, values in given.items()} | changes


def solve(source, **options):
    return hcp.solve("tsptw", source, node_limit=NODES, **options)


@pytest.fixture(scope="module")
def best():
    return solve(PLAIN)


@pytest.mark.parametrize("deadline", [10**20, 10**36, np.inf])
def test_unused_giants_do_not_spoil_the_answer(best, deadline):
    source = tables()
    source["close"][0] = deadline
    for leg in (best.solution[0], 0), (best.solution[3], best.solution[1]):
        source["travel"][leg] = 10**30
    result = solve(source)
    assert (result.status, result.objective) == ("optimal", best.objective)


def test_a_day_far_from_zero_is_the_same_day(best):
    moment = 10**36 + Fraction(1, 10**9)
    opens, closes = (
        [f"{(moment + t) * 10**9}e-9" for t in ts.tolist()] for ts in (PLAIN.open, PLAIN.close)
    )
    result = solve(tables(open=opens, close=closes))
    assert (result.status, result.objective) == ("optimal", best.objective)


def test_a_tour_that_is_late_by_a_hair_gives_way_to_the_next(best):
    marks = stored([*tsptw.picture(PLAIN, best.solution)][-1])["marks"]
    starts = dict(zip(best.solution, (m.x for m in marks if m.kind == "point"), strict=True))
    stop = next(stop for stop in starts if starts[stop] > PLAIN.open[stop] + 1)
    hair, whole = tables(), tables()
    hair["close"][stop], whole["close"][stop] = f"{starts[stop] - 1}.{'9' * 30}", starts[stop] - 1
    result, expected = solve(hair), solve(whole)
    assert (result.status, result.objective) == (expected.status, expected.objective)
    assert result.solution != best.solution


def test_a_gap_that_cannot_be_closed_is_owned_up_to(monkeypatch):
    monkeypatch.setattr(judging, "MOST_LISTED_DECISIONS", 1000)
    small = hcp.generate("tsptw", 9, 1)
    open_ended = {"open": [0] * 9, "close": [np.inf] * 9}
    source = tables(small, **open_ended)
    source["travel"][5] += 10**36
    result, optimum = solve(source), 10**36 + solve(tables(small, **open_ended)).objective
    assert (result.status, result.stop_reason, result.checked) == ("feasible", "search_limit", True)
    assert 0.999e36 < result.bound <= optimum <= result.objective
    assert "could not close the gap" in result.notes[-1]


def test_a_programs_change_to_the_integers_counts():
    source = {"x": [0, 1, 1], "y": [0, 1, 0], "close": [9, 9, 9]}
    instance = hcp.read("tsptw", source)
    assert (instance.places, instance.cost[0, 1]) == (9, 1414213562)
    assert solve(instance).status == "optimal"
    assert solve(replace(instance, close=instance.close // 9)).status == "infeasible"


def test_the_clock_does_not_count_the_time_before_the_departure():
    opens, closes = PLAIN.open * 0, PLAIN.close + 10**12
    opens[0] = 10**12
    data = tsptw.build(replace(PLAIN, open=opens, close=closes))
    relaxation = Relaxation(data, data.reach, timely_arcs(data), 10**6, 10**5)
    for backwards in (False, True):
        steps = relaxation.network(backwards)
        next(steps)
        with pytest.raises(StopIteration) as ended:
            next(steps)
        network = ended.value.value
        assert network.end - network.start <= 2 * MOST_TICKS


def shops(count, **columns):
    points = np.random.default_rng(count).integers(0, 12, (2, count))
    return {"x": points[0], "y": points[1], "open": [0] * count} | columns


@pytest.mark.parametrize(
    "options", [{}, {"search": "greedy"}, {"pruning": "basic"}, {"constraints": "1 before 2"}]
)
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (shops(41, close=[600] * 41, service=[0] + [16] * 40), "take at least"),
        (shops(41, close=[600] + [np.inf] * 40, service=[0] + [15] * 40), "no tour ends before"),
        (
            shops(
                61,
                open=[0] * 31 + [900] * 30,
                close=[1200] + [np.inf] * 60,
                service=[0] + [11] * 60,
            ),
            "between 900 and .* to be back",
        ),
    ],
)
def test_more_service_than_hours_is_infeasible(source, cause, options):
    result = solve(source, **options)
    assert (result.status, result.bound) == ("infeasible", None)
    assert re.search(cause, result.notes[-1])


def test_services_within_the_legs_are_found_not_to_fit():
    result = solve(tables(travel=PLAIN.cost // 9 + 30, open=[0] * 25, close=[700] * 25))
    assert (result.status, result.bound) == ("infeasible", None)
    assert "take at least" in result.notes[-1]


@pytest.mark.parametrize("speed", [1, 0.25])
def test_a_day_must_have_time_for_the_shortest_tour(speed):
    shortest = solve(shops(20, close=[np.inf] * 20)).objective
    for share, status in (0.97, "infeasible"), (1.001, "optimal"):
        day = [190 + share * shortest / speed] + [np.inf] * 19
        source = shops(20, close=day, service=[0] + [10] * 19)
        assert solve(source, settings={"speed": speed}).status == status


@only_if_thorough
def test_a_proof_by_the_relaxation_is_kept():
    """Two of the three distant pairs fit the last window, and nothing simple shows it."""
    source = shops(31, open=[0] * 25 + [500] * 6, close=[900] + [400] * 24 + [580] * 6)
    source["x"][25:], source["y"][25:] = [0, 1, 50, 51, 25, 26], [0, 0, 0, 0, 44, 44]
    assert tsptw.why_infeasible(hcp.read("tsptw", source)) is None
    result = solve(source)
    assert (result.status, result.bound) == ("infeasible", None)


def refuse(instance, solution):
    raise hcp.Violation("no")


@pytest.mark.parametrize(
    ("check", "status"), [(refuse, "unknown"), (lambda instance, solution: 1, "feasible")]
)
def test_a_result_that_the_checker_objects_to_is_not_optimal(monkeypatch, check, status):
    monkeypatch.setattr(tsptw, "check", check)
    result = solve(PLAIN)
    assert (result.status, result.bound, result.checked) == (status, None, False)
