"""Proofs and gaps over time, as step curves for each set and for all together."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hcp.report import wording
from hcp.report.figures.outcomes import ALL_SETS, Outcomes, primal_gap
from hcp.report.figures.scoring import gap

POINTS = 160
EARLIEST = 1e-4  # seconds


class Curve(TypedDict):
    method: str
    seconds: list[float]
    value: list[float]


@dataclass(frozen=True)
class Scope:
    """Instances that are charted together."""

    title: str
    instances: int
    proved: list[Curve]
    gap: list[Curve]
    failures: str  # a caption, since a failed run draws the same line as a time-out


def scopes(
    runs: pd.DataFrame, lists: pa.Table, outcomes: Outcomes, sets: dict[str, Outcomes]
) -> list[Scope]:
    """All sets together come first, if they have methods in common to compare."""
    if runs.empty:
        return []
    runs = runs.assign(weight=1 / runs.groupby(["case", "method"])["seed"].transform("size"))
    events = _events(runs, lists)
    found = [_scope(name, part, sets[name]) for name, part in events.groupby("set")]
    if pooled := outcomes.pooled():
        found.insert(0, _scope(ALL_SETS, events[events["method"].isin(pooled.methods)], pooled))
    return found


def _events(runs: pd.DataFrame, lists: pa.Table) -> pd.DataFrame:
    """Each improvement and each end of a run, with what it adds to the proofs and the gaps."""
    owners = pc.list_parent_indices(lists["trace_seconds"]).to_numpy()
    traced = runs[["reference", "sign", "solved", "gap", "seconds"]].iloc[owners]
    times, values = (
        pd.Series(pc.list_flatten(lists[name]).to_numpy(), traced.index)
        for name in ("trace_seconds", "trace_objectives")
    )
    gaps = np.maximum(gap(values, traced["reference"], traced["sign"]), traced["gap"])
    steps = pd.DataFrame({"seconds": np.fmin(times, traced["seconds"]), "gap": gaps.clip(upper=1)})
    ends = pd.DataFrame(
        {"seconds": runs["seconds"], "gap": primal_gap(runs), "proved": runs["proved"] * 1.0}
    )
    events = pd.concat([steps[traced["solved"]].assign(proved=0.0), ends])
    events = events.sort_index(kind="stable")
    events["gap"] -= events.groupby(level=0)["gap"].shift(fill_value=1.0)
    events = events.join(runs[["set", "method", "weight"]])
    events[["gap", "proved"]] = events[["gap", "proved"]].mul(events["weight"], axis=0)
    return events


def _scope(title: str, events: pd.DataFrame, outcomes: Outcomes) -> Scope:
    seconds = events["seconds"].to_numpy()
    first = max(EARLIEST, seconds.min() / 1.25)
    grid = np.geomspace(first, max(seconds.max() * 1.05, 4 * first), POINTS)
    methods = pd.Index(outcomes.methods).get_indexer(events["method"].cat.categories)
    cells = methods[events["method"].cat.codes] * POINTS + np.searchsorted(grid, seconds)

    def total(column: str) -> np.ndarray:
        sums = np.bincount(cells, events[column], len(outcomes.methods) * POINTS)
        return sums.reshape(-1, POINTS).cumsum(axis=1)

    gaps = np.maximum(0, 1 + total("gap") / outcomes.ran.sum(axis=0)[:, None])
    # A line ends where its method had to stop, so as not to suggest that more time did not help.
    limits = np.where(outcomes.ran, np.nan_to_num(outcomes["time_limit"], nan=np.inf), 0).max(
        axis=0
    )
    ends = np.maximum(np.searchsorted(grid, limits), 1)
    np.maximum.at(ends, cells // POINTS, cells % POINTS)
    lines = list(zip(outcomes.methods, ends + 1, strict=True))
    proved, gap_curves = (
        [
            _curve(name, grid[:end], row[:end])
            for (name, end), row in zip(lines, values, strict=True)
        ]
        for values in (total("proved").round(2), (100 * gaps).round(4))
    )
    return Scope(title, len(outcomes), proved, gap_curves, _failures(outcomes))


def _failures(outcomes: Outcomes) -> str:
    counts = zip(outcomes.methods, np.nansum(outcomes["failed"], axis=0), strict=True)
    parts = [f"{wording.named(name)} on {wording.count(count)}" for name, count in counts if count]
    return wording.one_line(f"Failed: {wording.listed(parts)}") if parts else ""


def _curve(method: str, grid: np.ndarray, values: np.ndarray) -> Curve:
    steps = np.diff(values, prepend=np.nan) != 0
    steps[-1] = True
    seconds = [float(f"{moment:.3g}") for moment in grid[steps].tolist()]
    return {"method": method, "seconds": seconds, "value": values[steps].tolist()}
