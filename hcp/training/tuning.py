"""`hcp.tune`: from a sweep file to a table of trials and the best policy."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from hcp.cluster import connect, usable_cores
from hcp.cluster.interruption import sigterm_as_ctrl_c
from hcp.errors import InputError, without_secrets
from hcp.files.messages import naming
from hcp.model.definition import Model
from hcp.policy.file import FILE_NAME
from hcp.problems import load_model
from hcp.search.guides import Guide, choose_guide
from hcp.storage.location import Location, PathOrUri
from hcp.training.display import Display, describe
from hcp.training.folder import CURVE, check_same, claimed, to_parquet, write_files
from hcp.training.sweep_file import Sweep, read_sweep
from hcp.training.task import Task, make_task, with_settings
from hcp.training.validation import Validation

if TYPE_CHECKING:
    from hcp.training.trials import Outcome

TRIALS, IDENTITY = "trials.parquet", "sweep.json"
IDENTITY_FORMAT = 1
_MEASURES = ("score", "validation_gap", "validation_feasible", "steps", "seconds")


@sigterm_as_ctrl_c()
def tune(
    sweep: str | os.PathLike,
    out: PathOrUri,
    *,
    workers: int | None = None,
    address: str | None = None,
    dashboard: bool = False,
    quiet: bool = False,
) -> Path | str:
    """Run a sweep file, `workers` trials at a time, and return its table of trials.

    The best trial's policy is left in `out`, which is then a `guide`. The same call resumes.
    """
    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(f"workers: expected 1 or more, not {workers!r}")
    path, folder = Location(sweep), Location(out)
    plan = read_sweep(path)
    with naming(path):
        model = load_model(_beside(path, plan.problem))
        instances = path.parent.locate(plan.instances) if plan.instances else None
        task, held_out = make_task(model, plan.training(model, {}), instances)
        for point in plan.extremes() if plan.trains else ():
            with_settings(model, plan.training(model, point), task.pool, held_out)
        guide = None if plan.trains else _fixed_guide(model, plan, path)
    with claimed(folder), Display(quiet) as display:
        _keep_identity(folder, plan, task, guide)
        display.announce_references(len(held_out))
        if plan.trains:
            task.try_out()
        validation = Validation(model, held_out, task.settings.reference_nodes, task.settings.view)
        cores = usable_cores()
        with connect(address, cpus=min(workers or cores, cores), dashboard=dashboard):
            from hcp.training.trials import Plan, run_trials

            trials = run_trials(Plan(plan, task, validation, guide), folder, workers, display)
            _conclude(folder, plan, guide, trials, display)
    return (folder / TRIALS).path_or_uri()


def _beside(sweep: Location, name: str) -> str:
    """A path relative to the sweep file, where it names a file; else a built-in name."""
    path = sweep.parent.locate(name)
    return str(path) if path.is_file() or (path / FILE_NAME).is_file() else name


def _fixed_guide(model: Model, sweep: Sweep, path: Location) -> Guide:
    options = sweep.searching({})
    name = _beside(path, options.guide or "")
    return choose_guide(model, options.model_copy(update={"guide": name}))


def _keep_identity(folder: Location, sweep: Sweep, task: Task, guide: Guide | None) -> None:
    identity = _fit_to_store(sweep.model_dump(mode="json")) | {
        key: task.identity()[key] for key in ("model", "instances")
    }
    identity["guide"] = guide.policy.digest if guide and guide.policy else None
    path = folder / IDENTITY
    if not path.exists():
        if (folder / FILE_NAME).exists():
            raise InputError(f"{folder}: this holds a policy already; give another --out")
        return path.write(json.dumps({"format": IDENTITY_FORMAT} | identity, indent=2).encode())
    content = path.read()
    try:
        stored = _fit_to_store(dict(json.loads(content)))
    except (TypeError, ValueError):
        raise InputError(f"{path}: this file is damaged") from None
    check_same(folder, stored, identity)


def _fit_to_store(sweep: dict[str, object]) -> dict[str, object]:
    return dict(json.loads(without_secrets(json.dumps(sweep))))


def _conclude(
    folder: Location, sweep: Sweep, guide: Guide | None, trials: list["Outcome"], display: Display
) -> None:
    from hcp.training.sweep_progress import point_in_words
    from hcp.training.trials import TRIALS_FOLDER

    scored = [trial for trial in trials if "score" in trial.result]
    # A resumed sweep lists its trials in another order, which must not decide a tie.
    best = min(scored, key=lambda trial: (trial.result["score"], trial.trial), default=None)
    rows = [_row(sweep, trial) | {"best": trial is best} for trial in trials]
    if rows:
        (folder / TRIALS).write(to_parquet(rows, _fit_to_store(sweep.model_dump(mode="json"))))
    if best and sweep.trains:
        source = folder / TRIALS_FOLDER / best.trial
        write_files(folder, {name: (source / name).read() for name in (FILE_NAME, CURVE)})
    elif best and guide and guide.policy:
        temperature = sweep.searching(best.point).temperature or guide.policy.temperature
        write_files(folder, {FILE_NAME: replace(guide.policy, temperature=temperature).to_bytes()})
    if sum(trial.status != "unfinished" for trial in trials) < sweep.trial_count:
        display.say("Interrupted. The trials so far are saved, and the same command resumes.")
        raise KeyboardInterrupt
    if not best:
        raise InputError(f"every trial failed, the first with: {trials[0].error}")
    for warning in best.result.get("warnings", ()):
        display.warn(warning)
    display.say(f"Best: {point_in_words(best.point)}: {describe(best.result)}")


def _row(sweep: Sweep, trial: "Outcome") -> dict[str, object]:
    row: dict[str, object] = {"trial": trial.trial, "status": trial.status}
    for key, values in sweep.space.items():
        # A column has one type, and a list such as [8, "episode"] has two.
        is_text = isinstance(values, list) and any(isinstance(each, str) for each in values)
        row[f"config/{key}"] = str(trial.point[key]) if is_text else trial.point[key]
    return row | {name: trial.result.get(name) for name in _MEASURES} | {"error": trial.error}
