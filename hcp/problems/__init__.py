"""The built-in problems. Each package is a model, like one that a user writes."""

import os
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.loading.loader import load_file
from hcp.storage.location import Location

# A built-in problem's name, a model's file, an imported module, or a notebook's `globals()`.
Problem = str | os.PathLike[str] | ModuleType | Mapping[str, object]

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


def load_model(problem: Problem | Model | Location) -> Model:
    if isinstance(problem, Model):
        return problem
    if isinstance(problem, ModuleType):
        names = {module: name for name, module in BUILT_IN.items()}
        problem = names.get(problem.__name__) or vars(problem)
    if isinstance(problem, Mapping):
        from hcp.model.loading.namespace import load_namespace

        return load_namespace(problem)
    if not isinstance(problem, str | os.PathLike | Location):
        kind = type(problem).__name__
        raise InputError(f"a problem is a name, a path, a module or globals(), not a {kind}")
    if isinstance(problem, str) and problem in BUILT_IN:
        return _built_in(problem)
    file = Location.of(problem)
    if Path(file.name).suffix != ".py":
        raise InputError(
            f"there is no problem {str(problem)!r}; "
            f"choose {', '.join(BUILT_IN)}, or give the path of a model's .py file"
        )
    return load_file(file)


@cache
def _built_in(name: str) -> Model:
    return Model(name, import_module(BUILT_IN[name]), (_built_in, (name,)))
