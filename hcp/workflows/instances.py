"""Reading and generating instances, and verifying solutions from anywhere."""

import math
import os
from collections.abc import Iterable, Mapping, Set
from pathlib import Path
from typing import Any

from hcp.errors import InputError, Violation
from hcp.files import read_text
from hcp.files.messages import naming
from hcp.files.solutions import Claim, parse_solution, rows_of
from hcp.files.tables.values import is_frame
from hcp.model.definition import Model
from hcp.model.origin import Origin
from hcp.model.protocols import Instance
from hcp.model.settings import Settings
from hcp.problems import Problem, load_model
from hcp.workflows.loading import load, remember, taken_by

Solution = str | Path | Iterable[int | str]


def read(problem: Problem, source: object, *, settings: Settings = None) -> Any:
    """Return the instance in a file, a data frame or a mapping of arrays.

    Use it to read an instance once and solve it many times. Bad input raises `InputError`.
    """
    return load(load_model(problem), source, settings)


def generate(problem: Problem, size: int, seed: int = 1, *, settings: Settings = None) -> Any:
    """Return a random instance, the same one that `hcp generate` writes for this seed."""
    model = load_model(problem)
    instance, used = model.generate(size, seed, settings), taken_by(model, "generate")
    remember(instance, {key: value for key, value in (settings or {}).items() if key in used})
    return instance


def verify(
    problem: Problem,
    instance: object,
    solution: Solution,
    *,
    settings: Settings = None,
) -> float:
    """Return the objective of a solution, which is a list of rows or of names, or a file's path.

    If the solution breaks a rule of the problem, this raises `Violation`, which names the rule.
    """
    model = load_model(problem)
    loaded = load(model, instance, settings)
    return check_claim(model, loaded, claim_of(model, loaded, solution, instance), settings)


def claim_of(model: Model, instance: Instance, solution: Solution, source: object) -> Claim:
    """A solution from Python, for the instance that was read from `source`."""
    if isinstance(solution, str | os.PathLike):
        return read_claim(model, instance, solution, source)
    if not isinstance(solution, Iterable) or isinstance(solution, Mapping) or is_frame(solution):
        kind = type(solution).__name__
        raise InputError(f"a solution is a list of rows or names, or a path, not a {kind}")
    if isinstance(solution, Set) and _origin(model):
        raise InputError("a solution has an order, so give it as a list, not as a set")
    return Claim(rows_of(list(solution), model.names(instance), names_first=True))


def read_claim(model: Model, instance: Instance, path: str | Path, source: object) -> Claim:
    """The solution in a file, for the instance that was read from `source`."""
    text = read_text(path)
    instance_file = str(source) if isinstance(source, str | os.PathLike) else None
    with naming(path):
        return parse_solution(text, model.names(instance), instance_file)


def check_claim(model: Model, instance: Instance, claim: Claim, settings: Settings) -> float:
    objective = model.check(instance, solution_of(model, instance, claim), settings)
    stated = claim.objective
    if stated is not None and not _agrees(stated, objective):
        raise Violation(f"the objective is {objective}, not the stated {stated}")
    return objective


def solution_of(model: Model, instance: Instance, claim: Claim) -> list[int]:
    """The rows as hcp lists them: a sequence without the model's origin at its ends."""
    origin = _origin(model)
    if origin is None:
        return claim.rows
    rows, end = claim.rows, origin.row_in(instance)
    if claim.is_cycle and rows.count(end) == 1:
        start = rows.index(end)
        rows = rows[start:] + rows[:start]
    rows = rows[1:] if rows[:1] == [end] else rows
    return rows[:-1] if rows[-1:] == [end] else rows


def _origin(model: Model) -> Origin | None:
    origin = getattr(model.module, "ORIGIN", None)
    return origin if isinstance(origin, Origin) else None


def _agrees(stated: float, objective: float) -> bool:
    """Other programs round what they print, so half of the last digit is allowed."""
    places = len(f"{stated:.6f}".rstrip("0").partition(".")[2])
    return math.isclose(stated, objective, rel_tol=1e-12, abs_tol=0.5 * 10.0**-places)
