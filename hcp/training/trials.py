"""The trials of a sweep under Ray Tune. Their files come back through Ray, to any driver."""

import copyreg
import logging
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from typing import Literal, NamedTuple

import optuna
import ray
from pyarrow import fs
from ray import tune
from ray.actor import ActorHandle
from ray.tune.experiment import Trial
from ray.tune.schedulers import ASHAScheduler
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from hcp.cluster.growth import cores_in_all
from hcp.errors import InputError
from hcp.search.guides import Guide
from hcp.storage.location import Location
from hcp.training.display import Display
from hcp.training.folder import CHECKPOINT, run_files, write_files
from hcp.training.rows import Point, TrialResult
from hcp.training.sampling import Sampler
from hcp.training.sweep_file import Sweep
from hcp.training.sweep_progress import Curves, Watcher, scores
from hcp.training.task import Task, with_settings
from hcp.training.validation import Validation

TUNE_FOLDER, TRIALS_FOLDER = "tensorboard", "trials"
FIRST_CUT = 1 / 5  # of a trial's budget
KEPT_ONE_IN = 3

_open_stores: list[fs.FileSystem] = []


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    task: Task
    validation: Validation
    guide: Guide | None  # where the sweep trains nothing


class Outcome(NamedTuple):
    trial: str
    status: Literal["finished", "stopped early", "error", "unfinished"]
    point: Point
    result: TrialResult  # the last that it reported
    error: str | None


class Keeper:
    """Holds the trials' files on the driver's node. Tune's own checkpoints need a shared disk."""

    def __init__(self, folder: Location) -> None:
        self.folder = folder

    def save(self, trial: str, files: Mapping[str, bytes]) -> None:
        write_files(self.folder / trial, files)

    def checkpoint(self, trial: str) -> bytes | None:
        path = self.folder / trial / CHECKPOINT
        return path.read() if path.exists() else None


def run_trials(
    plan: Plan, folder: Location, workers: int | None, display: Display
) -> list[Outcome]:
    """Run what is left of the sweep. After Ctrl-C, some of the trials are unfinished."""
    sweep = plan.sweep
    if not cores_in_all(1, display.say):
        raise InputError("this cluster has no core for a trial, and adds none")
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    placed = ray.remote(Keeper).options(num_cpus=0, scheduling_strategy=here)
    keeper = placed.remote(folder / TRIALS_FOLDER)
    sampler, watcher = Sampler(sweep, workers), Watcher(display, sweep.trial_count)
    try:
        with _quiet_libraries(), _store_left_out_of_pickles(folder):
            analysis = tune.run(
                tune.with_parameters(_run_trial, plan=plan, keeper=keeper),
                name=TUNE_FOLDER,
                storage_path=os.path.realpath(folder.path) if folder.local else folder.path,
                storage_filesystem=folder.files.system,
                config=sampler.space,
                metric="score",
                mode="min",
                search_alg=sampler.search,
                num_samples=sampler.samples,
                scheduler=_scheduler(plan),
                reuse_actors=True,
                trial_dirname_creator=lambda trial: trial.trial_id,
                callbacks=[sampler, watcher, Curves()],
                resume="AUTO+ERRORED",  # a failed trial keeps its name, and so its checkpoint
                raise_on_failed_trial=False,
                verbose=0,
            )
    finally:
        ray.kill(keeper)
    return [_outcome(trial, trial.trial_id in watcher.unfinished) for trial in analysis.trials]


def _scheduler(plan: Plan) -> ASHAScheduler | None:
    if not (plan.sweep.trains and plan.sweep.early_stopping):
        return None
    validations = plan.task.settings.validations
    return ASHAScheduler(
        time_attr="validations",
        max_t=validations + 1,  # a trial ends by its own budget
        grace_period=max(1, round(FIRST_CUT * validations)),
        reduction_factor=KEPT_ONE_IN,
    )


def _run_trial(point: Point, plan: Plan, keeper: ActorHandle) -> None:
    options = plan.sweep.searching(point)
    if plan.guide:
        verdict = plan.validation.judge_guide(plan.guide, options).as_row()
        tune.report(TrialResult(**verdict, latest=dict(verdict), progress=1.0))
        return
    from hcp.training.trainer import Trainer

    model, trial = plan.task.model, tune.get_context().get_trial_id()
    settings = plan.sweep.training(model, point)
    task = with_settings(model, settings, plan.task.pool, plan.validation.examples)
    with closing(Trainer(task, plan.validation, 0, options)) as trainer:

        def report() -> None:
            tally, policy = trainer.tally, trainer.best_policy()
            ray.get(keeper.save.remote(trial, run_files(policy, tally.curve, trainer.checkpoint())))
            result = scores(tally.curve, trainer.metrics)
            result |= {"steps": tally.steps, "seconds": tally.seconds, "progress": trainer.progress}
            result["validations"] = int(trainer.progress * settings.validations)
            tune.report(result | {"warnings": trainer.warnings()})

        if checkpoint := ray.get(keeper.checkpoint.remote(trial)):
            trainer.restore(checkpoint)
            report()
        for validated in trainer.run():
            if validated:
                report()


def _outcome(trial: Trial, is_unfinished: bool) -> Outcome:
    outcome = Outcome(trial.trial_id, "unfinished", trial.config, trial.last_result, None)
    if trial.status == Trial.ERROR:
        return outcome._replace(status="error", error=_cause(trial))
    if is_unfinished or not trial.is_finished():
        return outcome
    has_spent_budget = trial.last_result["progress"] >= 1
    return outcome._replace(status="finished" if has_spent_budget else "stopped early")


def _cause(trial: Trial) -> str:
    error = trial.get_pickled_error() or trial.get_error()
    lines = str(getattr(error, "cause", None) or error or "").strip().splitlines()
    return lines[-1] if lines else "its process was lost"


@contextmanager
def _store_left_out_of_pickles(folder: Location) -> Iterator[None]:
    """Tune pickles its file system, keys and all, into the state that it stores there."""
    if (store := folder.files.system) is None:
        yield
        return
    _open_stores.append(store)
    copyreg.pickle(type(store), lambda _: (_open_store, ()))
    try:
        yield
    finally:
        del copyreg.dispatch_table[type(store)]
        _open_stores.pop()


def _open_store() -> fs.FileSystem:
    """The driver's. A trial's process is sent one too, and has no use for it."""
    return _open_stores[-1] if _open_stores else fs.LocalFileSystem()


@contextmanager
def _quiet_libraries() -> Iterator[None]:
    """Their logs repeat the table of trials, with tracebacks."""
    loggers = [logging.getLogger("ray.tune"), optuna.logging.get_logger("optuna")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"), redirect_stdout(StringIO()):
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
