"""The checker has the last word on a search's result."""

import math
from dataclasses import replace

from hcp.errors import Violation
from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.model.settings import Settings
from hcp.search.result import Result, Status


def checked(
    result: Result, model: Model, instance: Instance, settings: Settings, constrained: bool
) -> Result:
    """The result with the checker's verdict, and the notes that a user should read."""
    notes = (*model.notes(instance), *result.notes)
    if result.status == "infeasible":
        cause = model.why_infeasible(instance)
        cause = cause or ("no solution meets the side constraints" if constrained else None)
        return replace(result, notes=(*notes, cause) if cause else notes)
    if result.solution is None or result.objective is None:
        return replace(result, notes=notes)
    try:
        objective = model.check(instance, result.solution, settings)
    except Violation as violation:
        return _doubted(result, "unknown", notes, str(violation))
    if not _agree(objective, result.objective):
        cause = f"its objective is {objective}, not {result.objective}"
        return _doubted(result, "feasible", notes, cause)
    # A sum of float rewards differs from the checker's value by rounding.
    bound = result.bound
    if bound is not None:
        bound = (
            objective
            if result.status == "optimal"
            else (min if model.minimise else max)(bound, objective)
        )
    trace = (*result.trace[:-1], *((seconds, objective) for seconds, _ in result.trace[-1:]))
    return replace(result, objective=objective, bound=bound, trace=trace, checked=True, notes=notes)


def _doubted(result: Result, status: Status, notes: tuple[str, ...], cause: str) -> Result:
    """The model and its checker disagree, so the search has proved nothing."""
    notes = (*notes, f"the checker objects: {cause}")
    return replace(result, status=status, bound=None, checked=False, notes=notes)


def _agree(checked: float, found: float) -> bool:
    if isinstance(checked, int) and isinstance(found, int):
        return checked == found
    return math.isclose(checked, found, rel_tol=1e-9, abs_tol=1e-7)
