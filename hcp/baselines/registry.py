"""The baselines by name: whether one can run, and running it.

A solver's formulation of a problem is the file `<problem>/<baseline>.py`, as in `tsptw/cp_sat.py`.
It has `solve(job) -> Answer`, and `Parameters` if it takes any. DIDP's searches share one
formulation, `<problem>/didp.py`, which `running/didp.py` describes.
"""

from collections.abc import Mapping
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from pydantic import ValidationError

from hcp.baselines.running.job import Job, Keys
from hcp.baselines.running.verdict import judge
from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.problems import BUILT_IN
from hcp.search.options import Options, first_problem, parse_options
from hcp.search.result import Result


class Baseline(NamedTuple):
    package: str | None = None  # that brings the solver
    runner: str | None = None  # or else the module of hcp that does, and has its `VERSION`
    limits_nodes: bool = False
    is_generic: bool = False  # its runner solves any model, with no formulation
    is_didp: bool = False  # a search of didppy, on the problem's `didp.py`
    excludes: tuple[str, ...] = ()  # problems that share a folder with one that it solves


BASELINES = {
    "cabs": Baseline("didppy", is_didp=True),
    "lnbs": Baseline("didppy", is_didp=True),
    "cp-sat": Baseline("ortools"),
    "or-tools": Baseline("ortools"),
    "cp-model": Baseline(runner="running.gecode", limits_nodes=True),
    "scip": Baseline("pyscipopt", limits_nodes=True),
    "apopt": Baseline("gekko", excludes=("portfolio-discrete",)),
    "command": Baseline(runner="running.command", is_generic=True),
}


def check_baseline(
    name: str,
    model: Model,
    parameters: Mapping[str, object],
    options: Options | None = None,
    folder: Path = Path(),
) -> None:
    """Raise InputError unless this can run. It also loads the solver, so that no run pays."""
    _prepare(name, model, parameters, options or parse_options(), folder)


def run_baseline(
    name: str,
    model: Model,
    instance: object,
    options: Options,
    settings: Mapping[str, object] | None = None,
    parameters: Mapping[str, object] | None = None,
    folder: Path = Path(),
) -> Result:
    """One run on one thread. Paths in the parameters are relative to `folder`."""
    module, parsed = _prepare(name, model, parameters or {}, options, folder)
    job = Job(model, instance, options, settings or {}, parsed, folder)
    if BASELINES[name].is_didp:
        return judge(job, _load(name, "running.didp").solve(job, name, module.formulate))
    return judge(job, module.solve(job))


def baseline_version(name: str) -> str:
    baseline = _named(name)
    return version(baseline.package) if baseline.package else _load(name, baseline.runner).VERSION


def formulations(name: str) -> dict[str, str]:
    """The module for each built-in problem that a baseline solves."""
    found, file = {}, "didp" if _named(name).is_didp else name.replace("-", "_")
    for problem, package in BUILT_IN.items():
        folder = package.split(".")[2]
        module = f"{folder}.{file}"
        exists = find_spec(f"hcp.baselines.{folder}") and find_spec(f"hcp.baselines.{module}")
        if exists and problem not in _named(name).excludes:
            found[problem] = module
    return found


def _prepare(
    name: str, model: Model, parameters: Mapping[str, object], options: Options, folder: Path
) -> tuple[ModuleType, Keys]:
    baseline, modules = _named(name), formulations(name)
    is_built_in = BUILT_IN.get(model.name) == model.module.__name__
    if not baseline.is_generic and not (is_built_in and model.name in modules):
        *others, last = modules
        problems, given = f"{', '.join(others)} and {last}" if others else last, model.name
        raise InputError(f"{name} solves {problems}, not {given if is_built_in else model.path}")
    if options.node_limit is not None and options.time_limit is None and not baseline.limits_nodes:
        raise InputError(f"{name} cannot stop at a node limit, so give it a time_limit")
    module = _load(name, baseline.runner if baseline.is_generic else modules[model.name])
    try:
        kind = getattr(module, "Parameters", Keys)
        return module, kind.model_validate(parameters, context={"folder": folder})
    except ValidationError as error:
        raise InputError(first_problem(error).replace("value error, ", "")) from None


def _named(name: str) -> Baseline:
    if name not in BASELINES:
        raise InputError(f"there is no baseline {name!r}, only {', '.join(BASELINES)}")
    return BASELINES[name]


def _load(name: str, module: str | None) -> ModuleType:
    baseline = BASELINES[name]
    try:
        return import_module(f"hcp.baselines.{module}")
    except ImportError as error:
        if baseline.package is None:
            raise
        raise InputError(
            f"{name} needs the package {baseline.package} ({error}): "
            f"`pip install {baseline.package}`, or install hcp with its `baselines` extra"
        ) from None
