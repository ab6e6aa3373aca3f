"""Showing a sweep as it runs: in the terminal and in TensorBoard."""

from collections.abc import Mapping, Sequence

from ray import tune
from ray.tune.experiment import Trial
from ray.tune.logger import TBXLoggerCallback

from hcp.training.display import Display, describe
from hcp.training.rows import CurveRow, Point, Scores, TrialResult


def scores(curve: Sequence[CurveRow], losses: Mapping[str, float]) -> TrialResult:
    """What a trial reports: its best validation, and under `latest` how it is doing."""
    best = next(row for row in reversed(curve) if row["best"])
    return TrialResult(**_scores(best), latest={**_scores(curve[-1]), **losses})


def _scores(row: CurveRow) -> Scores:
    gap, feasible = row["validation_gap"], row["validation_feasible"]
    return Scores(score=row["score"], validation_gap=gap, validation_feasible=feasible)


class Curves(TBXLoggerCallback):
    """Trials compete by their best score so far, but a plot of that would hide every setback."""

    def log_trial_result(self, iteration: int, trial: Trial, result: TrialResult) -> None:
        axis = {"timesteps_total": result.get("steps"), "training_iteration": 0}
        plotted = result["latest"] | {"best_score": result["score"]}
        super().log_trial_result(iteration, trial, plotted | axis)


class Watcher(tune.Callback):
    def __init__(self, display: Display, planned: int) -> None:
        self.display, self.planned = display, planned
        self.unfinished: set[str] = set()  # after Ctrl-C, Tune marks even these as terminated

    def on_step_end(self, iteration: int, trials: list[Trial], **info: object) -> None:
        self.unfinished = {trial.trial_id for trial in trials if not trial.is_finished()}

    def on_trial_result(
        self, iteration: int, trials: list[Trial], trial: Trial, result: TrialResult, **info: object
    ) -> None:
        ended = sum(each.is_finished() for each in trials)
        text = f"{ended} of {self.planned} trials; {trial.trial_id}: {describe(result)}"
        self.display.show(ended / self.planned, text)

    def on_trial_complete(
        self, iteration: int, trials: list[Trial], trial: Trial, **info: object
    ) -> None:
        early = ", stopped early" if trial.last_result["progress"] < 1 else ""
        self.display.say(f"{point_in_words(trial.config)}: {describe(trial.last_result)}{early}")

    def on_trial_error(
        self, iteration: int, trials: list[Trial], trial: Trial, **info: object
    ) -> None:
        self.display.say(f"{point_in_words(trial.config)}: failed")


def point_in_words(point: Point) -> str:
    return " ".join(
        f"{k}={v:.3g}" if isinstance(v, float) else f"{k}={v}" for k, v in point.items()
    )
