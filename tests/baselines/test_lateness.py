"""Results that came after their time limit."""

import pytest

from hcp.baselines.running import lateness
from hcp.report.figures import scoring
from hcp.search.result import Result


def proved(seconds, *trace):
    return Result(
        status="optimal", objective=5, bound=5, solution=[1], seconds=seconds, trace=trace
    )


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (proved(10.04, (3, 5)), ("optimal", 5, 5, [1])),
        (proved(10.06, (3, 5)), ("feasible", 5, None, [1])),
        (proved(12, (10.15, 5)), ("feasible", 5, None, [1])),
        (proved(12, (3, 9), (4, 8), (11, 6), (12, 5)), ("feasible", 8, None, None)),
        (proved(12, (11, 5)), ("unknown", None, None, None)),
        (Result(status="infeasible", seconds=11), ("unknown", None, None, None)),
    ],
)
def test_a_result_is_what_was_known_at_the_limit(result, expected):
    judged = lateness.within_limit(result, 10)
    assert (judged.status, judged.objective, judged.bound, judged.solution) == expected
    assert bool(judged.notes) == (judged.stop_reason == "time_limit") == (judged != result)
    assert lateness.within_limit(result, None) == result


def test_reports_allow_what_the_harness_allows():
    assert scoring.PROOF_TOLERANCE == lateness.PROOF_TOLERANCE
