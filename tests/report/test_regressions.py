import random

import pytest

from hcp.errors import InputError


@pytest.fixture
def measures(analysed):
    return lambda new, old: [found.measure for found in analysed(new, old).comparison.regressions]


def noisy_bench(run, seed, slowdown=1.0):
    """Times from 1 ms to past the limit, on a machine whose speed wanders."""
    noise = random.Random(seed)
    rows = []
    for number in range(60):
        seconds = 0.001 * 1.18**number * slowdown * noise.lognormvariate(0, 0.1)
        late = run("A", number, "feasible", 1000 + noise.randint(0, 9), 10)
        rows.append(run("A", number, "optimal", 1000, seconds) if seconds < 10 else late)
    return rows


@pytest.mark.parametrize("seed", range(5))
def test_noise_and_a_slightly_slower_machine_are_no_regression(measures, run, seed):
    assert measures(noisy_bench(run, seed, 1.1), noisy_bench(run, seed + 100)) == []


def test_half_as_slow_again_is_one_and_faster_is_none(measures, run):
    assert measures(noisy_bench(run, 1, 1.5), noisy_bench(run, 2)) == ["time"]
    assert measures(noisy_bench(run, 1, 0.2), noisy_bench(run, 2)) == []


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ({"seconds": 0.002}, {"seconds": 0.008}, []),
        ({"seconds": 0.5}, {"seconds": 3}, ["time"]),
        ({"seconds": 9.5}, {"status": "feasible", "seconds": 10}, []),
        ({}, {"status": "feasible", "seconds": 10}, ["proved", "time"]),
        ({}, {"status": "unknown", "seconds": 10}, ["solved", "proved", "time"]),
        ({}, {"status": "error"}, ["error", "solved", "proved"]),
        ({"status": "error"}, {"status": "error"}, []),
        ({"status": "error"}, {}, []),
        ({}, {"checked": False}, ["rejected", "solved", "proved"]),
        ({}, {"objective": 99}, ["optimum"]),
        ({}, {"status": "infeasible"}, ["optimum", "solved"]),
        ({"objective": 101, "best_known": 100}, {"best_known": 100}, []),
        ({}, {"nodes": 5000}, ["nodes"]),
        ({}, {"nodes": 5000, "seconds": 0.2}, []),
    ],
)
def test_a_single_run_regresses_only_by_what_noise_cannot_do(measures, run, old, new, expected):
    assert measures([run("A", 1, **new)], [run("A", 1, **old)]) == expected


@pytest.mark.parametrize(("sense", "worse"), [("min", 101), ("max", 99)])
def test_a_worse_objective_counts_where_the_clock_played_no_part(measures, run, sense, worse):
    def bench(objective, reason):
        return [run("A", 1, "feasible", objective, sense=sense, stop_reason=reason)]

    assert measures(bench(worse, "node_limit"), bench(100, "node_limit")) == ["gap"]
    assert measures(bench(100, "node_limit"), bench(worse, "node_limit")) == []
    assert measures(bench(worse, "time_limit"), bench(100, "time_limit")) == []


def test_a_worse_objective_at_the_time_limit_counts_where_instances_agree(analysed, run):
    new, old = ([run("A", n, "feasible", value) for n in range(10)] for value in (101, 100))
    (found,) = analysed(new, old).comparison.regressions
    assert str(found) == (
        "A on s: gap: 0% before, 1.00% now (worse on 10 instances, better on 0, p = 0.002)"
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"seconds": 0.002}, {"seconds": 0.02}),
        ({"seconds": 0.035}, {"status": "feasible", "seconds": 0.05}),
        (
            {"status": "feasible", "trace_seconds": [0.001, 0.04], "trace_objectives": [150, 100]},
            {"status": "feasible", "objective": 150},
        ),
    ],
)
def test_milliseconds_on_every_instance_are_no_regression(measures, run, old, new):
    old, new = (
        [run("A", n, **{"time_limit": 0.05, "seconds": 0.05} | given) for n in range(30)]
        for given in (old, new)
    )
    assert measures(new, old) == []


def test_milliseconds_saved_do_not_excuse_more_nodes(measures, run):
    assert measures([run("A", 1, seconds=0.002, nodes=5000)], [run("A", 1, seconds=0.004)]) == [
        "nodes"
    ]


def test_a_time_out_is_at_least_its_limit(analysed, run):
    *_, slower = analysed([run("A", 1, "feasible")], [run("A", 1)]).comparison.regressions
    assert slower.change.startswith("1 s before, at least 10 s now")


def test_lost_runs_regress_and_changed_instances_or_dropped_methods_are_remarked(analysed, run):
    old = [run("A", 1), run("A", 2), run("A", 3), run("B", 1)]
    new = [run("A", 1), run("A", 2, objective=7, instance_hash="edited")]
    comparison = analysed(new, old).comparison
    assert [found.measure for found in comparison.regressions] == ["missing"]
    assert (comparison.compared, len(comparison.remarks)) == (1, 2)


def test_benches_with_nothing_in_common_are_refused(analysed, run):
    with pytest.raises(InputError, match="no run in common"):
        analysed([run("A", 1)], [run("B", 1)])
