"""Judging a policy by real searches on instances that it is not trained on."""

from collections.abc import Sequence
from dataclasses import dataclass

from hcp.model.definition import Model
from hcp.policy.file import Policy
from hcp.search.guides import Guide, choose_guide
from hcp.search.options import Options
from hcp.search.result import Result, relative_gap
from hcp.search.solver import run
from hcp.training.blame import blaming
from hcp.training.rows import Scores
from hcp.training.task import Example

DIVE = Options(search="greedy", pruning="basic")
WORST_SOLUTION = 0.99  # in the score, where a dead end is 1


@dataclass(frozen=True)
class Verdict:
    gap: float | None  # the mean over the instances with a solution
    feasible: float  # their share
    score: float  # the mean gap over all, where no solution counts as 100%

    def as_row(self) -> Scores:
        return {
            "validation_gap": self.gap,
            "validation_feasible": self.feasible,
            "score": self.score,
        }


class Validation:
    """Gaps are to the result of a short search, so a policy can be below zero."""

    def __init__(
        self, model: Model, examples: Sequence[Example], reference_nodes: int, view: bool = False
    ) -> None:
        """A policy with a view is for models on which the beam alone may find nothing."""
        self.model, self.examples = model, examples
        options = Options(
            search="auto" if view else "beam", guide="bound", node_limit=reference_nodes
        )
        self.references = self._objectives(options, choose_guide(model, options))

    def judge(self, policy: Policy, options: Options = DIVE) -> Verdict:
        return self.judge_guide(Guide("validated", policy), options)

    def judge_guide(self, guide: Guide, options: Options) -> Verdict:
        gaps = [
            self._gap(objective, reference)
            for objective, reference in zip(
                self._objectives(options, guide), self.references, strict=True
            )
            if objective is not None
        ]
        count = len(self.examples)
        mean = sum(gaps) / len(gaps) if gaps else None
        total = sum(min(gap, WORST_SOLUTION) for gap in gaps) + count - len(gaps)
        return Verdict(mean, len(gaps) / count, total / count)

    def scores(self, results: Sequence[Result]) -> list[float]:
        """Each instance's part in the score."""
        return [
            1 if each.objective is None else min(self._gap(each.objective, best), WORST_SOLUTION)
            for each, best in zip(results, self.references, strict=True)
        ]

    def sizes(self) -> tuple[int, int]:
        """The most stages and actions of the first instances."""
        built = (self.model.build(each.instance, each.settings) for each in self.examples[:8])
        stages, actions, _ = max(map(self.model.sizes, built))
        return max(stages, 1), actions

    def _gap(self, objective: float, reference: float | None) -> float:
        if reference is None:
            return 0.0
        distance = min(1.0, relative_gap(objective, reference) or 0.0)
        return distance if (objective >= reference) == self.model.minimise else -distance

    def _objectives(self, options: Options, guide: Guide) -> list[float | None]:
        return [result.objective for result in self.results(options, guide)]

    def results(self, options: Options, guide: Guide) -> list[Result]:
        results = []
        for instance, settings, name in self.examples:
            with blaming(name):
                result = run(self.model, instance, options, settings=settings, guide=guide)
            if result.stop_reason == "interrupted":
                raise KeyboardInterrupt
            results.append(result)
        return results
