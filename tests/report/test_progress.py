import pytest


def value_at(curve, moment):
    points = zip(curve["seconds"], curve["value"], strict=True)
    return [value for seconds, value in points if seconds <= moment][-1]


@pytest.mark.parametrize(("sense", "first"), [("min", 150), ("max", 50)])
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
