"""The built-in problems. Each package is a model, like one that a user writes."""

import os
from functools import cache
from importlib import import_module
from pathlib import Path

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.loading.loader import load_file

BUILT_IN = {
    "tsptw": "hcp.problems.tsptw",
    "portfolio": "hcp.problems.portfolio",
    "portfolio-discrete": "hcp.problems.portfolio.discrete",
    "binpacking": "hcp.problems.binpacking",
    "mdkp": "hcp.problems.mdkp",
    "salbp1": "hcp.problems.salbp1",
    "tardiness": "hcp.problems.tardiness",
    "cvrp": "hcp.problems.cvrp",
    "mpdtsp": "hcp.problems.mpdtsp",
    "optw": "hcp.problems.optw",
    "sop": "hcp.problems.sop",
    "graphclear": "hcp.problems.graphclear",
    "mosp": "hcp.problems.mosp",
    "talent": "hcp.problems.talent",
}


def load_model(problem: str | os.PathLike[str] | Model) -> Model:
    """A built-in problem by its name, or the model in a file."""
    if isinstance(problem, Model):
        return problem
    if not isinstance(problem, str | os.PathLike):
        raise InputError(f"a problem is a name or a path, not a {type(problem).__name__}")
    if problem in BUILT_IN:
        return _built_in(problem)
    if Path(problem).suffix != ".py":
        raise InputError(
            f"there is no problem {str(problem)!r}; "
            f"choose {', '.join(BUILT_IN)}, or give the path of a model's .py file"
        )
    return load_file(Path(problem))


@cache
def _built_in(name: str) -> Model:
    return Model(name, import_module(BUILT_IN[name]), (_built_in, (name,)))
