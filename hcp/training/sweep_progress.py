"""Showing a sweep as it runs: in the terminal and in TensorBoard."""

from collections.abc import Mapping, Sequence
from typing import Any

from ray import tune
from ray.tune.experiment import Trial
from ray.tune.logger import TBXLoggerCallback

from hcp.training.display import Display, describe

_VERDICT = ("score", "validation_gap", "validation_feasible")


def scores(curve: Sequence[Mapping[str, Any]], losses: Mapping[str, float]) -> dict[str, Any]:
    """What a trial reports: its best validation, and under `latest` how it is doing."""
    best = next(row for row in reversed(curve) if row["best"])
    latest = {name: curve[-1][name] for name in _VERDICT} | dict(losses)
    return {name: best[name] for name in _VERDICT} | {"latest": latest}


class Curves(TBXLoggerCallback):
    """Trials compete by their best score so far, but a plot of that would hide every setback."""

    def log_trial_result(self, iteration: int, trial: Trial, result: dict[str, Any]) -> None:
        axis = {"timesteps_total": result.get("steps"), "training_iteration": 0}
        plotted = result["latest"] | {"best_score": result["score"]}
        super().log_trial_result(iteration, trial, plotted | axis)


class Watcher(tune.Callback):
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
