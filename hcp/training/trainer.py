"""One training run: RLlib's iterations, validation between them, and all it takes to resume."""

import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace

import numpy as np
import ray
from ray.rllib.core import DEFAULT_MODULE_ID
from ray.rllib.utils.metrics import LEARNER_RESULTS

import hcp
from hcp.policy.architecture import Blend
from hcp.policy.file import Policy, pack, unpack
from hcp.search.options import Options
from hcp.training.judging.comparison import (
    FIRST_BLEND,
    Comparison,
    best_blend,
    compare,
    judging_search,
)
from hcp.training.rllib.dqn import build_dqn
from hcp.training.rllib.ppo import build_ppo
from hcp.training.rows import CurveRow
from hcp.training.task import Task
from hcp.training.validation import Validation

LOSSES = ("policy_loss", "vf_loss", "vf_explained_var", "entropy", "qf_loss", "td_error_mean")


@dataclass
class Tally:
    batches: int = 0
    steps: int = 0
    decisions: int = 0  # steps that offered a choice
    solutions: int = 0  # dives that reached one
    seconds: float = 0.0
    cpu_seconds: float = 0.0  # of the learner and all env runners, validation included
    other_nodes: int = 0  # that ran env runners, besides the learner's
    curve: list[CurveRow] = field(default_factory=list)  # a row a validation

    @property
    def best(self) -> CurveRow | None:
        return next((row for row in reversed(self.curve) if row["best"]), None)


class Trainer:
    def __init__(
        self, task: Task, validation: Validation, workers: int, judged_by: Options | None = None
    ) -> None:
        self.task, self.validation = task, validation
        self.judged_by = judged_by or judging_search(task.settings, validation)
        self.comparison: Comparison | None = None
        self._blend = FIRST_BLEND if task.settings.view else Blend()
        self.workers = workers
        self.algorithm = {"dqn": build_dqn, "ppo": build_ppo}[task.settings.algorithm](
            task, workers
        )
        self.tally = Tally()
        self.metrics: dict[str, float] = {}  # of the latest batch
        self._best_weights: dict[str, np.ndarray] = {}
        self._clocks = (0.0, 0.0)

    @property
    def progress(self) -> float:
        return self.task.settings.progress(self.tally.seconds, self.tally.steps)

    def run(self, should_stop: Callable[[], bool] = bool) -> Iterator[bool]:
        """Train to the end of the budget. Yields after each batch: whether it was validated."""
        validations = self.task.settings.validations
        self.algorithm.share_weights()
        self._clocks = (time.monotonic(), time.process_time())
        stopping = False
        while self.progress < 1 and not stopping:
            passed = int(self.progress * validations)
            self._train_on_a_batch()
            stopping = should_stop()
            is_due = stopping or not self.tally.curve or int(self.progress * validations) > passed
            if is_due:
                self._validate()
            yield is_due

    def _train_on_a_batch(self) -> None:
        algorithm, tally = self.algorithm, self.tally
        algorithm.progress, algorithm.batches = self.progress, tally.batches
        learned = algorithm.train().get(LEARNER_RESULTS, {}).get(DEFAULT_MODULE_ID, {})
        samples = algorithm.samples
        self.metrics = {name: float(learned[name]) for name in LOSSES if name in learned}
        if samples:  # none while lost env runners restart
            self.metrics["mean_return"] = float(np.mean([each.mean_return for each in samples]))
        here = ray.get_runtime_context().get_node_id()
        tally.other_nodes = max(tally.other_nodes, len({each.node for each in samples} - {here}))
        tally.batches += 1
        tally.steps += sum(each.steps for each in samples)
        tally.decisions += sum(each.choices for each in samples)
        tally.solutions += sum(each.solutions for each in samples)
        before, self._clocks = self._clocks, (time.monotonic(), time.process_time())
        tally.seconds += self._clocks[0] - before[0]
        tally.cpu_seconds += self._clocks[1] - before[1] + sum(each.cpu_seconds for each in samples)

    def _validate(self) -> None:
        weights = self._weights()
        verdict = self.validation.judge(self._policy(weights), self.judged_by)
        tally = self.tally
        is_best = tally.best is None or verdict.score <= tally.best["score"]
        if is_best:
            self._best_weights = weights
        tally.curve.append(
            {
                "steps": tally.steps,
                "seconds": tally.seconds,
                "cpu_seconds": tally.cpu_seconds,
                **verdict.as_row(),
                "mean_return": self.metrics.get("mean_return"),
                "best": is_best,
            }
        )

    def _weights(self) -> dict[str, np.ndarray]:
        arrays = self.algorithm.learner_arrays()
        weights = _part(arrays, "scorer.")
        if self.task.settings.view:
            last = f"layers.{2 * self.task.settings.layers}.weight"
            weights[last] /= self.algorithm.margin  # so that its temperature has no unit
            weights |= {f"critic.{name}": a for name, a in _part(arrays, "critic.").items()}
        return weights

    def conclude(self) -> Comparison:
        """Fit the best policy's ranking to the beam, and compare it with no policy."""
        if self.task.settings.view and self.judged_by.search in ("beam", "auto"):
            self._blend = best_blend(self.validation, self.best_policy(), self.judged_by)
        self.comparison = compare(self.validation, self.best_policy(), self.judged_by)
        return self.comparison

    def warnings(self) -> list[str]:
        """Why the best policy may be worth nothing."""
        tally, found = self.tally, []
        if not tally.decisions:
            found.append(
                "the policy never decided anything, so it learned nothing: "
                "no step of training offered more than one action"
            )
        is_validated = bool(tally.best and tally.best["validation_feasible"])
        solved = {"training": tally.solutions, "validation": is_validated}
        if where := " or in ".join(phase for phase, count in solved.items() if not count):
            found.append(
                f"the policy never reached a solution in {where}: check that the instances "
                "have solutions, and train longer or on easier ones; an is_dead_end hook that "
                "rules out hopeless actions early helps too"
            )
        return found

    def _policy(self, weights: dict[str, np.ndarray]) -> Policy:
        task, temperature = self.task, self.task.settings.search_temperature
        return Policy(task.model.family, task.architecture, weights, temperature, blend=self._blend)

    def best_policy(self) -> Policy:
        settings, tally = self.task.settings, self.tally
        assert tally.best
        record = {
            "hcp": hcp.__version__,
            "model": self.task.model.name,
            "seed": settings.seed,
            "settings": settings.model_dump(mode="json"),
            "own_instances": len(self.task.pool),
            "workers": self.workers,
            "other_nodes": tally.other_nodes,
            "steps": tally.steps,
            "seconds": tally.seconds,
            "cpu_seconds": tally.cpu_seconds,
            "validation": {
                "instances": len(self.validation.examples),
                "steps": tally.best["steps"],
                "gap": tally.best["validation_gap"],
                "feasible": tally.best["validation_feasible"],
                "score": tally.best["score"],
            },
            "comparison": self.comparison,
        }
        return replace(self._policy(self._best_weights), record=record)

    def checkpoint(self) -> bytes:
        best = {f"best.{name}": array for name, array in self._best_weights.items()}
        header = {"identity": self.task.identity(), "tally": asdict(self.tally)}
        header["architecture"] = self.task.architecture.described()
        return pack(self.algorithm.learner_arrays() | best, header)

    def restore(self, checkpoint: bytes) -> None:
        arrays, header = unpack(checkpoint)
        self.algorithm.restore_learner(arrays)
        self._best_weights, self.tally = _part(arrays, "best."), Tally(**header["tally"])

    def close(self) -> None:
        self.algorithm.stop()


def _part(arrays: dict[str, np.ndarray], prefix: str) -> dict[str, np.ndarray]:
    return {name.removeprefix(prefix): a for name, a in arrays.items() if name.startswith(prefix)}
