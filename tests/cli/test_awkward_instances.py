"""Small instances of the kinds that trip solvers up, from the file to the printed answer."""

import csv
import json

import pytest

EPOCH = 1_900_000_000_000
TOURS = {
    "arrive on the deadline": ("3/0 2 9/9 0 3/4 9 0/0 9/0 2/0 5", 9),
    "decimals add exactly": ("3/0 1.1 9/9 0 2.2/0.3 9 0/0 3.6/0 1.1/0 3.3", 3.6),
    "decimals are not truncated": ("3/0 2.9 2.9/2.9 0 2.9/2.9 2.9 0/0 99/0 5/0 5", "infeasible"),
    "the ninth decimal": ("3/0 1 2/1.000000001 0 1/2 1 0/0 9/0 9/0 9", 4),
    "the clock starts with the depot": ("3/0 5 1/1 0 1/5 1 0/10 99/0 99/0 11", 3),
    "the return binds": ("3/0 1 2/1 0 1/1 2 0/0 11/10 99/0 99", 5),
    "a zero leg on the deadline": ("3/0 4 4/4 0 0/4 0 0/0 8/4 4/4 4", 8),
    "a detour is shorter": ("3/0 1 70/70 0 1/1 70 0/0 99/0 99/0 2", 3),
    "no deadline": (f"2/0 3/4 0/0 {2**63 - 1}/50 inf", 7),
    "past 32 bits": (f"2/0 3e9/4e9 0/{EPOCH} {EPOCH + 7 * 10**9}/{EPOCH} inf", 7 * 10**9),
    "a millisecond late": (f"2/0 3e9/4e9 0/{EPOCH} {EPOCH + 7 * 10**9 - 1}/0 inf", "infeasible"),
    "one customer": ("2/0 1/2 0/0 9/5 6", 3),
    "service is not cost": ("x,y,close,service/0,0,20,0/3,4,5,10", 10),
    "service takes time": ("x,y,close,service/0,0,19,0/3,4,5,10", "infeasible"),
}
# Each with its continuous and its discrete optimum.
PORTFOLIOS = {
    "perfect powers": ("1/1/1/50/16/343/625/1 5 5 5", 40, 40),
    "free items and no budget": ("2/0/0 1/7 99/0 0/0 0/0 0/1 5 5 5", 7, 7),
    "buy nothing": ("1/9/1/5/4/0/0/1 5 5 5", 0, 0),
    "past 32 bits": ("2/2/1 1/900 900/0 0/0 0/6e9 4e9/1 1 1 1", 1800 - 10**2.5, 1484),
    "negative skew": ("2/2/1 1/9 9/0 0/-10 1/0 0/1 1 1 1", 18 - 9 ** (1 / 3), 15),
    "decimal prices": ("2/0.3/0.1 0.2/1.5 2/0 0/0 0/0 0/1 5 5 5", 3.5, 3.5),
}


def outcome(cli, problem, path, *options):
    run = cli("solve", problem, path, "--json", *options)
    if run.code == 2:
        return "error"
    answer = json.loads(run.out)
    return answer["objective"] if answer["status"] == "optimal" else answer["status"]


@pytest.mark.parametrize("case", TOURS)
def test_tours(cli, saved, case):
    text, expected = TOURS[case]
    assert outcome(cli, "tsptw", saved(text.replace("/", "\n"))) == expected


@pytest.mark.parametrize("case", PORTFOLIOS)
def test_portfolios(cli, saved, case):
    text, continuous, discrete = PORTFOLIOS[case]
    path = saved(text.replace("/", "\n"))
    assert outcome(cli, "portfolio", path) == pytest.approx(continuous)
    assert outcome(cli, "portfolio-discrete", path) == discrete


def test_an_unreachable_stop_is_named(cli, saved):
    run = cli("solve", "tsptw", saved("2\n0 5\n5 0\n0 99\n0 4\n"))
    assert (run.code, ": infeasible" in run.out) == (0, True)
    assert "stop 1 cannot be reached before 5" in run.err


def test_a_depot_that_closes_too_early_is_named_with_the_way_out(cli, saved):
    path = saved("2\n0 5\n5 0\n0 10\n20 30\n")
    assert "depot's deadline is 10; --set return_deadline=off" in cli("solve", "tsptw", path).err
    assert outcome(cli, "tsptw", path, "--set", "return_deadline=off") == 10


def test_the_published_cases(cli, reference_data):
    with (reference_data("cases") / "expected.csv").open() as table:
        cases = list(csv.DictReader(table))
    assert cases
    for case in cases:
        expected = case["expected"]
        if expected not in ("error", "infeasible"):
            expected = pytest.approx(float(expected), abs=1e-6 if "folio" in case["problem"] else 0)
        assert outcome(cli, case["problem"], reference_data("cases") / case["file"]) == expected
