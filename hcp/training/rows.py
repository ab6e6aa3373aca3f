"""What training records: a row of the curve for each validation, and what a trial reports."""

from typing import TypedDict

Point = dict[str, str | int | float]  # of a sweep's space


class Scores(TypedDict):
    validation_gap: float | None
    validation_feasible: float
    score: float


class CurveRow(Scores):
    steps: int
    seconds: float
    cpu_seconds: float
    mean_return: float | None
    best: bool  # so far


class TrialResult(Scores, total=False):
    """The scores are those of the trial's best validation."""

    latest: dict[str, object]  # the scores and losses of the moment
    progress: float  # the share of the budget that is spent
    steps: int
    seconds: float
    validations: int
    warnings: list[str]
