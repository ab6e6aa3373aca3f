import pytest


def value_at(curve, moment):
    points = zip(curve["seconds"], curve["value"], strict=True)
    return [value for seconds, value in points if seconds <= moment][-1]


@pytest.mark.parametrize(("sense", "first"), [("min", 200), ("max", 50)])
def test_curves_follow_the_traces(analysed, run, sense, first):
    trace = {"trace_seconds": [0.01, 0.1], "trace_objectives": [first, 100]}
    rows = [run("A", 1, seconds=1, sense=sense, **trace), run("A", 2, "unknown", seconds=10)]
    (scope,) = analysed(rows).scopes
    moments = (0.009, 0.05, 0.5, 2, 11)
    assert [value_at(scope.gap[0], moment) for moment in moments] == [100, 75, 50, 50, 50]
    assert [value_at(scope.proved[0], moment) for moment in moments] == [0, 0, 0, 1, 1]


def test_seeds_share_an_instance_and_a_rejected_trace_is_ignored(analysed, run):
    trace = {"trace_seconds": [0.01], "trace_objectives": [100]}
    rows = [run("A", 1, seed=1), run("A", 1, seed=2, checked=False, **trace)]
    (scope,) = analysed(rows).scopes
    assert (scope.proved[0]["value"], scope.gap[0]["value"]) == ([0, 0.5, 0.5], [100, 50, 50])


def test_a_line_ends_at_its_own_time_limit(analysed, run):
    (scope,) = analysed([run("A", 1, seconds=0.1, time_limit=1), run("B", 1, seconds=9)]).scopes
    assert [curve["seconds"][-1] for curve in scope.gap] == pytest.approx([1, 9], rel=0.06)


def test_the_primal_integral_runs_to_the_instances_shortest_limit(analysed, run):
    trace = {"trace_seconds": [1, 3, 9], "trace_objectives": [200, 125, 100]}
    rows = [
        run("A", 1, "feasible", seconds=10, **trace),
        run("B", 1, "feasible", 400, 1, stop_reason="search_limit", time_limit=5),
        run("A", 2, "infeasible", seconds=2),
        run("B", 2, "unknown", seconds=10),
        run("A", 3, time_limit=None),
    ]
    expected = [(1 + 2 * 0.5 + 2 * 0.2) / 5, (1 + 4 * 0.75) / 5, 0.2, 1, float("nan")]
    assert list(analysed(rows).runs["primal_integral"]) == pytest.approx(expected, nan_ok=True)


def test_an_objective_of_the_other_sign_has_the_whole_primal_gap(analysed, run):
    rows = [run(name, 1, "feasible", value) for name, value in (("A", -10), ("B", -5), ("C", 5))]
    assert list(analysed(rows).runs["primal_gap"]) == [0, 0.5, 1]


def test_curves_leave_out_an_instance_that_a_method_has_not_run(analysed, run):
    (scope,) = analysed([run("A", 1), run("A", 2), run("B", 1)]).scopes
    assert [curve["value"][-1] for curve in scope.proved] == [1, 1]
    assert scope.caption == "On the 1 instance that every method ran."
