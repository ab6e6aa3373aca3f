"""The baselines by name: whether one can run, and running it."""

from collections.abc import Mapping
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from pydantic import ValidationError

from hcp.baselines.running.job import Job, Keys
from hcp.baselines.running.verdict import judge
from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.problems import BUILT_IN
from hcp.search.options import Options, first_problem, parse_options
from hcp.search.result import Result


class Baseline(NamedTuple):
    """Its module has `solve(job) -> Answer`, and `Parameters` if it takes any."""

    module: str
    package: str | None  # None where it comes with hcp
    problems: tuple[str, ...] | None  # None for any
    limits_nodes: bool = False


_TOURS, _PORTFOLIOS = ("tsptw",), ("portfolio", "portfolio-discrete")
BASELINES = {
    "cabs": Baseline("tsptw.cabs", "didppy", _TOURS),
    "cp-sat": Baseline("tsptw.cp_sat", "ortools", _TOURS),
    "or-tools": Baseline("tsptw.routing", "ortools", _TOURS),
    "cp-model": Baseline("cp_model", None, _TOURS + _PORTFOLIOS, limits_nodes=True),
    "scip": Baseline("portfolio.scip", "pyscipopt", _PORTFOLIOS, limits_nodes=True),
    "apopt": Baseline("portfolio.apopt", "gekko", ("portfolio",)),
    "command": Baseline("running.command", None, None),
}


def check_baseline(
    name: str,
    model: Model,
    parameters: Mapping[str, Any],
    options: Options | None = None,
    folder: Path = Path(),
) -> None:
    """Raise InputError unless this can run. It also loads the solver, so that no run pays."""
    _prepare(name, model, parameters, options or parse_options(), folder)


def run_baseline(
    name: str,
    model: Model,
    instance: Any,
    options: Options,
    settings: Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | None = None,
    folder: Path = Path(),
) -> Result:
    """One run on one thread. Paths in the parameters are relative to `folder`."""
    module, parsed = _prepare(name, model, parameters or {}, options, folder)
    job = Job(model, instance, options, settings or {}, parsed, folder)
    return judge(job, module.solve(job))


def baseline_version(name: str) -> str:
    if package := _named(name).package:
        return version(package)
    return _load(name).VERSION


def _prepare(
    name: str, model: Model, parameters: Mapping[str, Any], options: Options, folder: Path
) -> tuple[ModuleType, Keys]:
    baseline = _named(name)
    is_built_in = BUILT_IN.get(model.name) == model.module.__name__
    if baseline.problems and not (is_built_in and model.name in baseline.problems):
        problems, given = " and ".join(baseline.problems), model.name
        raise InputError(f"{name} solves {problems}, not {given if is_built_in else model.path}")
    if options.node_limit is not None and options.time_limit is None and not baseline.limits_nodes:
        raise InputError(f"{name} cannot stop at a node limit, so give it a time_limit")
    module = _load(name)
    try:
        kind = getattr(module, "Parameters", Keys)
        return module, kind.model_validate(parameters, context={"folder": folder})
    except ValidationError as error:
        raise InputError(first_problem(error).replace("value error, ", "")) from None


def _named(name: str) -> Baseline:
    if name not in BASELINES:
        raise InputError(f"there is no baseline {name!r}, only {', '.join(BASELINES)}")
    return BASELINES[name]


def _load(name: str) -> ModuleType:
    baseline = BASELINES[name]
    try:
        return import_module(f"hcp.baselines.{baseline.module}")
    except ImportError as error:
        if baseline.package is None:
            raise
        raise InputError(
            f"{name} needs the package {baseline.package} ({error}): "
            f"`pip install {baseline.package}`, or install hcp with its `baselines` extra"
        ) from None
