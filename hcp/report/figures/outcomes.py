"""One figure for each instance and method. Seeds are averaged first: they are not new evidence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hcp.report.figures.noise import slowed
from hcp.report.figures.statistics import NODE_SHIFT, TIME_SHIFT, from_log, to_log

ALL_SETS = "All sets"
_TRACED = (
    "primal_gap",
    "primal_integral",
    "sure_primal_gap",
    "sure_primal_integral",
    "sure_proved",
)


@dataclass(frozen=True)
class Outcomes:
    """Each measure is an array [instance, method], with NaN where there is no value."""

    methods: list[str]
    sets: np.ndarray  # the number of each instance's set
    cases: np.ndarray  # and its own
    measures: dict[str, np.ndarray]

    def __getitem__(self, measure: str) -> np.ndarray:
        return self.measures[measure]

    def __len__(self) -> int:
        return len(self.sets)

    @property
    def ran(self) -> np.ndarray:
        return ~np.isnan(self["solved"])

    def on(self, instances: np.ndarray) -> "Outcomes":
        measures = {name: values[instances] for name, values in self.measures.items()}
        return Outcomes(self.methods, self.sets[instances], self.cases[instances], measures)

    def of(self, methods: list[str]) -> "Outcomes":
        columns = [self.methods.index(method) for method in methods]
        measures = {name: values[:, columns] for name, values in self.measures.items()}
        return Outcomes(methods, self.sets, self.cases, measures)

    def in_set(self, number: int) -> "Outcomes":
        """A set's instances, and the methods that ran on any of them."""
        part = self.on(np.flatnonzero(self.sets == number))
        return part.of(part.present_methods())

    def present_methods(self) -> list[str]:
        return [self.methods[index] for index in np.flatnonzero(self.ran.any(axis=0))]

    def in_common(self) -> "Outcomes":
        """The instances that every method ran."""
        common = self.ran.all(axis=1)
        return self if common.all() else self.on(np.flatnonzero(common))

    def sets_by_method(self) -> dict[str, frozenset[int]]:
        pairs = zip(self.methods, self.ran.T, strict=True)
        return {method: frozenset(np.unique(self.sets[ran]).tolist()) for method, ran in pairs}

    def pooled(self) -> "Outcomes | None":
        """All sets as one, with the methods that ran on each, if that leaves a comparison."""
        total = len(np.unique(self.sets))
        methods = [method for method, sets in self.sets_by_method().items() if len(sets) == total]
        return self.of(methods) if total > 1 and len(methods) >= min(2, len(self.methods)) else None

    def widest(self) -> "Outcomes":
        """The methods that ran on the most sets, and on the same ones."""
        sets = self.sets_by_method()
        most = max(sets.values(), key=len)
        return self.of([method for method in sets if sets[method] == most])


def shared(values: np.ndarray) -> np.ndarray:
    """A measure on only the instances where every method that ever has a value has one."""
    present = ~np.isnan(values)
    is_shared = present[:, present.any(axis=0)].all(axis=1)
    return np.where(is_shared[:, None], values, np.nan)


def shared_count(values: np.ndarray) -> int:
    return int((~np.isnan(shared(values))).any(axis=1).sum())


def collect_outcomes(runs: pd.DataFrame) -> Outcomes:
    counts_nodes = runs.groupby("method")["nodes"].transform("max") > 0  # some baselines cannot
    by_run = pd.DataFrame(
        {
            "solved": runs["solved"].astype(float),
            "proved": runs["proved"].astype(float),
            "at_best": (runs["gap"] == 0).astype(float),
            "gap": runs["gap"],
            **{name: runs[name].astype(float) for name in _TRACED},
            "sure_solved": runs["sure_objective"].notna().astype(float),
            "objective": runs["objective"].where(runs["solved"]),
            "reference": runs["reference"],
            "time": to_log(runs["charged"], TIME_SHIFT),
            "nodes": to_log(runs["nodes"].where(counts_nodes & ~runs["failed"]), NODE_SHIFT),
            "time_limit": runs["time_limit"],
            "failed": (runs["failed"] | runs["refuted"]).astype(float),
            "out_of_memory": (runs["stop_reason"] == "memory_limit").astype(float),
            "completed": runs["completed"].astype(float),
            "timed_out": runs["timed_out"].astype(float),
            "completed_seconds": runs["seconds"].where(runs["completed"]),
        }
    )
    means = by_run.groupby([runs["case"], runs["method"].cat.codes]).mean()
    means["time"] = from_log(means["time"], TIME_SHIFT)
    means["nodes"] = from_log(means["nodes"], NODE_SHIFT)
    methods = list(runs["method"].cat.categories)
    sets = runs["set"].cat.codes.groupby(runs["case"]).first().to_numpy()
    places = tuple(means.index.get_level_values(level) for level in (0, 1))
    measures = {name: np.full((len(sets), len(methods)), np.nan) for name in means}
    for name, values in measures.items():
        values[places] = means[name]
    measures["sure_time"] = np.where(measures["completed"] == 1, slowed(measures["time"]), np.inf)
    return Outcomes(methods, sets, np.arange(len(sets)), measures)
