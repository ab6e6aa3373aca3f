"""From a file's text to its answer, against brute force in fractions."""

import random
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import pairwise, permutations

import pytest

import hcp
from tests.thoroughness import sample

SPEEDS = ["1", "3", "7", "0.7", "1.1", "37.3", "1e-7", "123456789.123"]
MAGNITUDES = {
    "ordinary": [0, 0, -1, -3],
    "fine": [0, -9, -12],
    "one giant": [0] * 12 + [-9, 36],
    "any": [-9, -4, 0, 0, 9, 18, 27, 36],
}


def text_of(number):
    """Exact if its decimals end, and else a hair above."""
    return "inf" if number is None else f"{-(-number * 10**30 // 1)}e-30"


def arrivals(order, travel, windows):
    clock = windows[0][0]
    for origin, stop in pairwise([0, *order, 0]):
        clock = max(clock + travel[origin][stop], windows[stop][0])
        yield stop, clock


def all_tours(cost, travel, windows):
    return {
        order: sum(cost[a][b] for a, b in pairwise([0, *order, 0]))
        for order in permutations(range(1, len(cost)))
        if all(
            windows[stop][1] is None or clock <= windows[stop][1]
            for stop, clock in arrivals(order, travel, windows)
        )
    }


def tight_windows(rng, travel, number):
    """Deadlines on, just before and just after the arrivals of one tour."""
    size = len(travel)
    windows = [(number() * (rng.random() < 0.4), None) for _ in range(size)]
    for stop, clock in list(arrivals(rng.sample(range(1, size), size - 1), travel, windows)):
        hair = Fraction(1, 10 ** rng.choice([9, 13, 25]))
        close = rng.choice(
            [clock] * 4 + [clock - hair, clock + hair, clock + number(), 10**39, None]
        )
        if close is not None:
            close = max(Fraction(text_of(close)), windows[stop][0])
        windows[stop] = windows[stop][0], close
    return windows


def assert_right(result, tours):
    if not tours:
        assert (result.status, result.bound) == ("infeasible", None)
        return
    best = min(tours.values())
    assert (result.status, result.checked) == ("optimal", True)
    assert tours[tuple(result.solution)] == best
    assert result.objective == result.bound
    assert result.objective in (best, float(best))


@pytest.mark.parametrize("kind", MAGNITUDES)
def test_a_matrix_at_any_speed_and_magnitude(kind, tmp_path):
    statuses = set()
    for seed in sample(range(60)):
        rng = random.Random(f"{kind} {seed}")

        def number(rng=rng):
            return rng.randrange(30) * Fraction(10) ** rng.choice(MAGNITUDES[kind])

        size, speed = rng.randint(2, 6), rng.choice(SPEEDS)
        cost = [[number() * (a != b) for b in range(size)] for a in range(size)]
        travel = [[leg / Fraction(speed) for leg in row] for row in cost]
        windows = tight_windows(rng, travel, number)
        path = tmp_path / "tour.txt"
        lines = (" ".join(map(text_of, row)) for row in [*cost, *windows])
        path.write_text("\n".join([str(size), *lines]))

        heard = []
        result = hcp.solve(
            "tsptw",
            path,
            settings={"speed": speed},
            search=rng.choice(["beam", "bab", "ilds", "rbs"]),
            on_solution=heard.append,
        )
        tours = all_tours(cost, travel, windows)
        assert_right(result, tours)
        for progress in heard:
            assert tuple(progress.solution) in tours
            assert progress.bound is None or progress.bound <= min(tours.values())
        for order in permutations(range(1, min(size, 4))):
            order = (*order, *range(4, size))
            if order in tours:
                hcp.verify("tsptw", path, order, settings={"speed": speed})
            else:
                with pytest.raises(hcp.Violation, match="after its deadline"):
                    hcp.verify("tsptw", path, order, settings={"speed": speed})
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_services_in_seconds_meet_clock_times(tmp_path):
    for seed in range(40):
        rng, size = random.Random(seed), 5
        places = [rng.randrange(4) for _ in range(size)]
        service = [0] + [rng.choice([1, 7, 20, 40, 50]) for _ in range(size - 1)]
        cost = [[abs(a - b) for b in places] for a in places]
        travel = [[60 * leg + own for leg in row] for row, own in zip(cost, service, strict=True)]
        windows = [(8 * 3600, None)] * size
        order = rng.sample(range(1, size), size - 1)
        for stop, clock in list(arrivals(order, travel, windows)):
            windows[stop] = 8 * 3600, max(8 * 3600, clock - (rng.random() < 0.1))
        rows = [
            f"{x},0,08:00,{t // 3600:02}:{t // 60 % 60:02}:{t % 60:02},{seconds}"
            for x, (_, t), seconds in zip(places, windows, service, strict=True)
        ]
        path = tmp_path / "stops.csv"
        path.write_text("\n".join(["x,y,open,close,service (s)", *rows]))
        assert_right(hcp.solve("tsptw", path), all_tours(cost, travel, windows))


def root(square):
    with localcontext(prec=80):
        return Fraction(Decimal(square).sqrt())


@pytest.mark.parametrize("offset", ["0", "500000000.1"])
def test_square_roots_are_decided_against_deadlines(offset, tmp_path):
    statuses = set()
    for seed in range(40):
        rng, size = random.Random(seed), 5
        points = [(rng.randrange(6), rng.randrange(6)) for _ in range(size)]
        cost = [[root((x - u) ** 2 + (y - v) ** 2) for u, v in points] for x, y in points]
        windows = tight_windows(rng, cost, lambda rng=rng: Fraction(rng.randrange(9)))
        rows = [
            f"{x + Decimal(offset)},{y},{text_of(opening)},{text_of(close)}"
            for (x, y), (opening, close) in zip(points, windows, strict=True)
        ]
        path = tmp_path / "stops.csv"
        path.write_text("\n".join(["x,y,open,close", *rows]))
        result, tours = hcp.solve("tsptw", path), all_tours(cost, cost, windows)
        statuses.add(result.status)
        assert result.status == ("optimal" if tours else "infeasible"), seed
        if tours:
            assert float(tours[tuple(result.solution)]) == result.objective
            assert result.objective == pytest.approx(float(min(tours.values())), rel=1e-11)
    assert statuses == {"optimal", "infeasible"}
