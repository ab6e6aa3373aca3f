"""A suite's method, made ready for one instance set."""

import inspect
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import hcp
from hcp.errors import InputError
from hcp.harness.results.commit import running_commit
from hcp.harness.results.privacy import without_paths
from hcp.harness.results.rows import Row
from hcp.harness.suite.file import InstanceSet, Limits, Method, Settings, Suite
from hcp.harness.suite.fingerprint import code_hash
from hcp.harness.suite.instances import digest
from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.problems import BUILT_IN, load_model
from hcp.search.keywords import OPTIONS
from hcp.search.options import Options, parse_options
from hcp.search.result import Result
from hcp.search.reuse import Reuse
from hcp.storage.location import is_uri

if TYPE_CHECKING:
    from hcp.search.guides import Guide


@dataclass(frozen=True)
class Solver:
    """All that a worker needs besides the instance, so that it opens no file."""

    name: str
    model: Model
    options: Options
    settings: Settings
    limits: Limits
    guide: "Guide | None" = None
    baseline: str | None = None
    parameters: dict[str, object] = field(default_factory=dict)
    folder: Path = Path()  # where a baseline's outside program runs

    @property
    def policy_hash(self) -> str | None:
        return self.guide.policy.digest if self.guide and self.guide.policy else None

    @property
    def threads(self) -> int:
        """The cores that a run keeps busy."""
        search = self.options.search or "auto"
        return self.options.threads if search in OPTIONS["threads"].searches else 1

    def load(self) -> None:
        """Import what a run needs, so that the first is not charged for it. Checks a baseline."""
        if self.baseline:
            from hcp.baselines.registry import check_baseline

            check_baseline(self.baseline, self.model, self.parameters, self.options, self.folder)
        else:
            import_module("hcp.search.solver")
        policy = self.guide and self.guide.policy
        if policy and policy.architecture.encoder != "none":
            from hcp.policy.scoring import load_scorer

            load_scorer(policy)

    def solve(
        self, instance: Instance, seed: int, reuse: Reuse, on_progress: Callable | None
    ) -> Result:
        options = self.options.model_copy(update={"seed": seed})
        if self.baseline:
            from hcp.baselines.registry import run_baseline

            given = self.settings, self.parameters, self.folder
            return run_baseline(self.baseline, self.model, instance, options, *given)
        from hcp.search.solver import run

        return run(
            self.model,
            instance,
            options,
            settings=self.settings,
            guide=self.guide,
            reuse=reuse,
            on_progress=on_progress,
        )


@dataclass(frozen=True)
class Binding:
    solver: Solver
    digest: bytes  # a stored run stands as long as this and its instance are the same
    columns: Row
    digest_under: Callable[[str], bytes]  # what `digest` would be with another hash of the model


def bind_method(suite: Suite, index: int, instances: InstanceSet, model: Model) -> Binding:
    method = suite.tables.methods[index]
    try:
        _check_settings(method, model)
        solver = _solver(suite, method, instances, model)
    except InputError as error:
        raise suite.refusal(f"methods[{index}] ({method.name})", error) from None
    given = solver.options.model_dump(exclude_unset=True) | solver.parameters
    given |= {"baseline": solver.baseline} if solver.baseline else {}
    given |= {"set": solver.settings} if solver.settings else {}
    given |= solver.limits.model_dump(
        include={"share_predictions", "charge_reuse"}, exclude_defaults=True
    )
    given |= {"guide": (method.model_extra or {})["guide"]} if solver.options.guide else {}
    versions = _versions(solver)
    columns: Row = {
        "method": method.name,
        "problem": model.name,
        "sense": "min" if model.minimise else "max",
        "time_limit": solver.options.time_limit,
        "node_limit": solver.options.node_limit,
        "threads": solver.threads,
        "versions": _as_json(versions),
        "options": without_paths(_as_json(given)),
        "model_hash": model.digest,
        "policy_hash": solver.policy_hash,
        "code_hash": users_code(instances, model),
        "commit": running_commit(),
        "training_seconds": _spent_training(solver, "seconds"),
        "training_cpu_seconds": _spent_training(solver, "cpu_seconds"),
    }
    digest_under = cache(partial(_digest, solver, instances, given, versions))
    return Binding(solver, digest_under(model.digest), columns, digest_under)


def users_code(instances: InstanceSet, model: Model) -> str | None:
    return code_hash(model) if instances.is_users else None


def _spent_training(solver: Solver, clock: str) -> float | None:
    policy = solver.guide and solver.guide.policy
    seconds = policy.record.get(clock) if policy else None
    return float(seconds) if isinstance(seconds, int | float) else None


def _solver(suite: Suite, method: Method, instances: InstanceSet, model: Model) -> Solver:
    limits = suite.limits(instances, method)
    keys = dict(method.model_extra or {})
    if "seed" in keys:
        raise InputError("seed: a suite takes `seeds`")
    shared = limits.model_dump(include={"time_limit", "node_limit", "memory_limit"})
    settings = instances.set | method.set
    if method.baseline is not None:
        options, folder = parse_options(**shared), suite.path.parent.local or Path.cwd()
        model = _for_baselines(instances, model)
        solver = Solver(
            method.name, model, options, settings, limits, None, method.baseline, keys, folder
        )
        solver.load()
        return solver
    from hcp.search.guides import choose_guide

    if isinstance(keys.get("guide"), str) and _is_path(suite, keys["guide"], model):
        keys["guide"] = str(suite.locate(keys["guide"]))
    options = parse_options(**shared, **keys)
    return Solver(method.name, model, options, settings, limits, choose_guide(model, options))


def _for_baselines(instances: InstanceSet, model: Model) -> Model:
    if (name := instances.baseline_problem) is None:
        return model
    if name not in BUILT_IN:
        raise InputError(f"baseline_problem: there is no built-in problem {name!r}")
    built_in = load_model(name)
    is_alike = getattr(model.module, "Instance", None) is built_in.module.Instance
    if not is_alike or model.minimise != built_in.minimise:
        raise InputError(
            f"baseline_problem: {model.name} must have the Instance and sense of {name}"
        )
    return built_in


def _is_path(suite: Suite, guide: str, model: Model) -> bool:
    from hcp.search.guides import OWN_GUIDES
    from hcp.search.policy_guide import SHIPPED_NAMES

    is_name = guide in (*model.guides, *OWN_GUIDES, *SHIPPED_NAMES)
    return not (is_name or is_uri(guide)) and ("/" in guide or suite.locate(guide).exists())


def _check_settings(method: Method, model: Model) -> None:
    model.check_settings(method.set)
    for hook in filter(model.has, ("read", "generate")):
        for key in method.set.keys() & inspect.signature(getattr(model.module, hook)).parameters:
            raise InputError(f"set: {key} changes the instances, so give it to an instance set")


def _versions(solver: Solver) -> dict[str, str]:
    if solver.baseline is None:
        return {"hcp": hcp.__version__}
    from hcp.baselines.registry import baseline_version

    return {solver.baseline: baseline_version(solver.baseline)}


def _digest(
    solver: Solver, instances: InstanceSet, given: dict, versions: dict, model_hash: str
) -> bytes:
    # Another solver's runs on a built-in problem outlive changes to hcp.
    is_independent = solver.baseline and not instances.is_users
    model = solver.model.name if is_independent else model_hash
    if solver.policy_hash:
        given = given | {"guide": solver.policy_hash}  # moving a policy changes nothing
    return digest(_as_json([solver.name, model, given, versions]).encode()).encode()


def _as_json(value: object) -> str:
    return json.dumps(value, sort_keys=True, default=str, ensure_ascii=False)
