"""Choosing a sweep's next trial, in a way that survives being resumed."""

import math
import time
from contextlib import suppress

from ray import tune
from ray.tune.experiment import Trial
from ray.tune.search import BasicVariantGenerator, ConcurrencyLimiter
from ray.tune.search.optuna import OptunaSearch

from hcp.cluster.growth import cluster_cores, is_private
from hcp.training.rows import TrialResult
from hcp.training.sweep_file import MOST_TRIALS, Range, Sweep

CENSUS_SECONDS = 2.0


class Sampler(tune.Callback):
    """The arguments of `tune.run` that choose points, `workers` at a time."""

    def __init__(self, sweep: Sweep, workers: int | None) -> None:
        is_grid = sweep.sampler == "grid"
        self.space = {key: _domain(each, is_grid) for key, each in sweep.space.items()}
        self.samples = 1 if is_grid else sweep.trial_count
        self._most_at_once = workers or MOST_TRIALS
        self._next_census = math.inf if workers or is_grid else 0.0
        self.search: BasicVariantGenerator | ConcurrencyLimiter = (
            BasicVariantGenerator(max_concurrent=self._most_at_once)
            if is_grid
            else ConcurrencyLimiter(_Optuna(seed=sweep.seed), self._most_at_once)
        )

    def on_step_begin(self, iteration: int, trials: list[Trial], **info: object) -> None:
        """A resumed search comes back with its old limit, and unaware of the retried trials."""
        if time.monotonic() >= self._next_census:
            self._most_at_once = _trials_at_once()
            self._next_census = time.monotonic() + CENSUS_SECONDS
        self.search.max_concurrent = self._most_at_once
        if isinstance(self.search, ConcurrencyLimiter):
            self.search.live_trials = {each.trial_id for each in trials if not each.is_finished()}


def _trials_at_once() -> int:
    """Optuna learns only from trials that have ended, so few wait. Those make a cluster grow."""
    cores = cluster_cores()
    return cores if is_private() else cores + 1 + cores // 4


class _Optuna(OptunaSearch):
    def on_trial_result(self, trial_id: str, result: TrialResult) -> None:
        """Only final scores guide the sampler; stopping early is the scheduler's job."""

    def on_trial_complete(
        self, trial_id: str, result: TrialResult | None = None, error: bool = False
    ) -> None:
        if error:
            return  # it stays open, for the score of its retry
        with suppress(KeyError):  # the stored study can lack a trial that Tune has stored
            super().on_trial_complete(trial_id, result)


def _domain(values: Range | list[object], is_grid: bool) -> object:
    if not isinstance(values, Range):
        return tune.grid_search(values) if is_grid else tune.choice(values)
    if isinstance(values.low, int) and isinstance(values.high, int):
        return (tune.lograndint if values.log else tune.randint)(values.low, values.high + 1)
    return (tune.loguniform if values.log else tune.uniform)(values.low, values.high)
