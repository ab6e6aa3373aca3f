"""The variants in numbers that 64 bits cannot hold, and what people are told about them."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import hcp
from hcp.baselines.tsptw.network import network_of
from hcp.files.matrices import from_floats
from hcp.pictures.panel import stored
from hcp.problems import tsptw
from hcp.problems.tsptw.checker import exact_cost
from hcp.problems.tsptw.formats.distances import measure
from hcp.problems.tsptw.formats.stops import Stops, Window, to_instance
from hcp.problems.tsptw.schedule import schedule
from tests.problems.tsptw.variants.routes import VARIANTS, all_routes, variant


def stops_of(instance, cost, unit=Fraction(1), shift=0):
    """The instance's times in another unit, and so much later."""
    numbers, rows = tsptw.instance.Numbers(instance), range(len(instance.open))
    stops = Stops(cost, [Window(0, None) for _ in rows], depot=instance.depot)
    stops.service = [numbers.service(stop) * unit for stop in rows]
    stops.closed, stops.end, stops.objective = instance.closed, instance.end, instance.objective
    for stop in rows:
        windows = [
            Window(*(None if time is None else time * unit + shift for time in window))
            for window in numbers.windows(stop)
        ]
        stops.set_windows(stop, reversed(windows))
    return stops


@pytest.mark.parametrize("kind", VARIANTS, ids="-".join)
def test_sevenths_of_a_unit_long_after_midnight_change_nothing(kind):
    whole, unit = variant(*kind, seed=1, size=5), Fraction(1, 7)
    journey = whole.travel - whole.service[:, None] * ~np.eye(5, dtype=bool)
    stops = stops_of(whole, from_floats(journey.astype(float)), unit, shift=10**20)
    stops.cost_factor = stops.time_factor = unit
    result, routes = hcp.solve("tsptw", to_instance(stops)), all_routes(whole)
    assert result.status == ("optimal" if routes else "infeasible")
    assert not routes or result.objective == float(min(routes.values()) * unit)


@pytest.mark.parametrize("kind", VARIANTS, ids="-".join)
def test_square_roots_give_the_best_that_the_checker_accepts(kind):
    points = np.random.default_rng(VARIANTS.index(kind)).integers(0, 8, (5, 2)).astype(float)
    instance = to_instance(stops_of(variant(*kind, seed=2, size=5), measure(points, "exact")))
    values = []
    for order in permutations(range(1, 5)):
        try:
            values.append(exact_cost(instance, order))
        except hcp.Violation:
            continue
    result = hcp.solve("tsptw", instance)
    assert result.status == ("optimal" if values else "infeasible")
    assert not values or result.objective == pytest.approx(float(min(values)), rel=1e-11)


def errands(**changes):
    """The Quay shuts for lunch, and the Mill opens late."""
    stops = Stops(
        from_floats(np.array([[0, 10, 20], [10, 0, 15], [20, 15, 0]], float)),
        [Window(Fraction(0), Fraction(500)), Window(Fraction(100), Fraction(130)), None],
        service=[Fraction(0), Fraction(5), Fraction(7)],
        names=("Yard", "Mill", "Quay"),
        coordinates=np.array([[0.0, 0], [1, 0], [1, 1]]),
        **changes,
    )
    stops.set_windows(2, [Window(*map(Fraction, pair)) for pair in ((160, 200), (0, 40), (30, 60))])
    return to_instance(stops)


def test_the_schedule_leaves_as_late_as_helps():
    instance = errands(objective="duration")
    times = [(visit.arrival, visit.wait, visit.slack) for visit in schedule(instance, [1, 2])]
    assert times == [(120, 0, 380), (130, 0, 0), (150, 10, 40), (187, 0, 313)]
    assert tsptw.check(instance, [1, 2]) == 67
    assert [row["departure"] for row in tsptw.describe(instance, [1, 2])][:2] == ["120", "135"]
    assert tsptw.check(replace(instance, objective="makespan", end="anywhere"), [1, 2]) == 167


def test_the_picture_has_each_window_and_no_way_back():
    tour, times = map(stored, tsptw.picture(errands(end="anywhere"), [2, 1]))
    bars = [(mark.x, mark.extra) for mark in times["marks"] if mark.kind == "bar"]
    assert bars == [(0, 60), (160, 200), (100, 130)]
    round_trip = stored(next(tsptw.picture(errands(), [2, 1])))
    assert len(tour["marks"]) == len(round_trip["marks"]) - 1


def closing(*legs):
    closed = np.zeros((3, 3), bool)
    closed[tuple(zip(*legs, strict=True))] = True
    return closed


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"end": 1}, r"must end at stop 1 \(Mill\), and ends at stop 2"),
        ({"closed": closing((1, 2))}, r"leg from stop 1 \(Mill\) to stop 2 \(Quay\) cannot be"),
    ],
)
def test_the_broken_rule_is_named(changes, rule):
    with pytest.raises(hcp.Violation, match=rule):
        tsptw.check(errands(**changes), [1, 2])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"closed": closing((0, 2), (1, 2))}, "lead to stop 2 (Quay)"),
        ({"closed": closing((2, 0), (2, 1))}, "lead from stop 2 (Quay) to the depot"),
        ({"closed": closing((0, 2)), "end": 1}, "to stop 1 (Mill)"),
    ],
)
def test_missing_legs_are_a_cause(changes, cause):
    assert cause in tsptw.why_infeasible(errands(**changes))


def test_baselines_refuse_what_they_cannot_honour():
    with pytest.raises(hcp.InputError, match="not the makespan"):
        network_of(errands(objective="makespan"), 2**30)
    with pytest.raises(hcp.InputError, match="one window a stop"):
        network_of(errands(), 2**30)


@pytest.mark.parametrize("end", ["depot", "anywhere", "named"])
def test_baselines_get_the_end_and_the_closed_legs(end):
    for seed in range(8):
        instance = variant("travel", end, "one window", "closed", seed, size=5)
        given = network_of(instance, 2**30)
        routes = all_routes(
            tsptw.Instance(
                given.cost, given.travel, given.open, given.close, service=0 * given.open
            )
        )
        values = {tuple(given.rows[list(r)]): given.objective(v) for r, v in routes.items()}
        assert values == all_routes(instance), seed
