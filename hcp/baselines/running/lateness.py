"""What comes after a time limit does not count, whichever method it comes from."""

from dataclasses import replace
from typing import TypeVar

from hcp.search.result import Result

PROOF_TOLERANCE = 0.05  # seconds; solvers look at their clocks only now and then
# A solver that is told to stop needs a moment to hand over the solution that it has.
SOLUTION_TOLERANCE, SOLUTION_SHARE = 0.1, 0.01  # seconds, and a share of the limit
R = TypeVar("R", bound=Result)


def proof_is_late(seconds: float, limit: float | None) -> bool:
    return limit is not None and seconds > limit + PROOF_TOLERANCE


def solution_is_late(seconds: float, limit: float | None) -> bool:
    return limit is not None and seconds > limit * (1 + SOLUTION_SHARE) + SOLUTION_TOLERANCE


def late_note(what: str, seconds: float) -> str:
    return f"{what} came after the time limit, at {seconds:.2f} s, and does not count"


def within_limit(result: R, limit: float | None) -> R:
    """The result as it stood at the limit. A solution that the checker refused stays on record."""
    if not proof_is_late(result.seconds, limit) or result.checked is False:
        return result
    if result.status in ("optimal", "infeasible"):
        result = replace(
            result,
            status="feasible" if result.status == "optimal" else "unknown",
            bound=None,
            stop_reason="time_limit",
            notes=(*result.notes, late_note(f"the proof ({result.status})", result.seconds)),
        )
    found = result.trace[-1][0] if result.trace else result.seconds
    if result.objective is None or not solution_is_late(found, limit):
        return result
    trace = tuple(point for point in result.trace if not solution_is_late(point[0], limit))
    return replace(
        result,
        status="feasible" if trace else "unknown",
        objective=trace[-1][1] if trace else None,
        solution=None,  # only the last is kept
        checked=None,
        bound=None,
        trace=trace,
        stop_reason="time_limit",
        notes=(*result.notes, late_note(f"a solution of {result.objective}", found)),
    )
