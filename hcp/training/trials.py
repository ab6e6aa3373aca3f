"""The trials of a sweep under Ray Tune. Their files come back through Ray, to any driver."""

import logging
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any, Literal, NamedTuple

import optuna
import ray
from ray import tune
from ray.tune.experiment import Trial
from ray.tune.schedulers import ASHAScheduler
from ray.tune.search.optuna import OptunaSearch
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from hcp.search.guides import Guide
from hcp.training.display import Display, describe
from hcp.training.folder import CHECKPOINT, run_files, write_files
from hcp.training.sweep_file import Range, Sweep
from hcp.training.task import Task, with_settings
from hcp.training.validation import Validation

TUNE_FOLDER, TRIALS_FOLDER = "tensorboard", "trials"
FIRST_CUT = 1 / 5  # of a trial's budget
KEPT_ONE_IN = 3


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    task: Task
    validation: Validation
    guide: Guide | None  # where the sweep trains nothing


class Outcome(NamedTuple):
    trial: str
    status: Literal["finished", "stopped early", "error", "unfinished"]
    point: dict[str, Any]
    result: dict[str, Any]  # the last that it reported
    error: str | None


class Keeper:
    """Holds the trials' files on the driver's node. Tune's own checkpoints need a shared disk."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def save(self, trial: str, files: Mapping[str, bytes]) -> None:
        write_files(self.folder / trial, files)

    def checkpoint(self, trial: str) -> bytes | None:
        path = self.folder / trial / CHECKPOINT
        return path.read_bytes() if path.exists() else None


def run_trials(plan: Plan, folder: Path, workers: int | None, display: Display) -> list[Outcome]:
    """Run what is left of the sweep. After Ctrl-C, some of the trials are unfinished."""
    sweep, folder = plan.sweep, folder.resolve()
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    keeper: Any = ray.remote(Keeper).options(num_cpus=0, scheduling_strategy=here)
    keeper = keeper.remote(folder / TRIALS_FOLDER)
    is_grid = sweep.sampler == "grid"
    watcher = _Watcher(display, sweep.trial_count)
    try:
        with _quiet_libraries():
            analysis = tune.run(
                tune.with_parameters(_run_trial, plan=plan, keeper=keeper),
                name=TUNE_FOLDER,
                storage_path=str(folder),
                config={key: _domain(each, is_grid) for key, each in sweep.space.items()},
                metric="score",
                mode="min",
                search_alg=None if is_grid else OptunaSearch(seed=sweep.seed),
                num_samples=1 if is_grid else sweep.trial_count,
                scheduler=_scheduler(plan),
                max_concurrent_trials=workers,
                reuse_actors=True,
                trial_dirname_creator=lambda trial: trial.trial_id,
                callbacks=[watcher],
                resume="AUTO+RESTART_ERRORED",
                raise_on_failed_trial=False,
                verbose=0,
            )
    finally:
        ray.kill(keeper)
    return [_outcome(trial, trial.trial_id in watcher.unfinished) for trial in analysis.trials]


def _domain(values: Range | list[Any], is_grid: bool) -> Any:
    if not isinstance(values, Range):
        return tune.grid_search(values) if is_grid else tune.choice(values)
    if isinstance(values.low, int) and isinstance(values.high, int):
        return (tune.lograndint if values.log else tune.randint)(values.low, values.high + 1)
    return (tune.loguniform if values.log else tune.uniform)(values.low, values.high)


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


def _run_trial(point: dict[str, Any], plan: Plan, keeper: Any) -> None:
    options = plan.sweep.searching(point)
    if plan.guide:
        tune.report(_metrics(plan.validation.judge_guide(plan.guide, options).as_row(), 1.0))
        return
    from hcp.training.trainer import Trainer

    model, trial = plan.task.model, tune.get_context().get_trial_id()
    settings = plan.sweep.training(model, point)
    task = with_settings(model, settings, plan.task.pool, plan.validation.examples)
    with closing(Trainer(task, plan.validation, 0, options)) as trainer:

        def report() -> None:
            tally, policy = trainer.tally, trainer.best_policy()
            ray.get(keeper.save.remote(trial, run_files(policy, tally.curve, trainer.checkpoint())))
            spent = {"steps": tally.steps, "seconds": tally.seconds}
            spent["validations"] = int(trainer.progress * settings.validations)
            tune.report(_metrics(tally.best or {}, trainer.progress) | spent | trainer.metrics)

        if checkpoint := ray.get(keeper.checkpoint.remote(trial)):
            trainer.restore(checkpoint)
            report()
        for validated in trainer.run():
            if validated:
                report()


def _metrics(verdict: Mapping[str, Any], progress: float) -> dict[str, Any]:
    names = ("score", "validation_gap", "validation_feasible")
    return {name: verdict[name] for name in names} | {"progress": progress}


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


class _Watcher(tune.Callback):
    def __init__(self, display: Display, planned: int) -> None:
        self.display, self.planned = display, planned
        self.unfinished: set[str] = set()  # after Ctrl-C, Tune marks even these as terminated

    def on_step_end(self, iteration: int, trials: list[Trial], **info: Any) -> None:
        self.unfinished = {trial.trial_id for trial in trials if not trial.is_finished()}

    def on_trial_result(
        self, iteration: int, trials: list[Trial], trial: Trial, result: dict, **info: Any
    ) -> None:
        ended = sum(each.is_finished() for each in trials)
        text = f"{ended} of {self.planned} trials; {trial.trial_id}: {describe(result)}"
        self.display.show(ended / self.planned, text)

    def on_trial_complete(
        self, iteration: int, trials: list[Trial], trial: Trial, **info: Any
    ) -> None:
        early = ", stopped early" if trial.last_result["progress"] < 1 else ""
        self.display.say(f"{point_in_words(trial.config)}: {describe(trial.last_result)}{early}")

    def on_trial_error(
        self, iteration: int, trials: list[Trial], trial: Trial, **info: Any
    ) -> None:
        self.display.say(f"{point_in_words(trial.config)}: failed")


def point_in_words(point: Mapping[str, Any]) -> str:
    return " ".join(
        f"{k}={v:.3g}" if isinstance(v, float) else f"{k}={v}" for k, v in point.items()
    )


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
