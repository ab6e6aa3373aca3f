"""Proofs and gaps over time, as step curves for each set and for all together."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd

from hcp.report import wording
from hcp.report.figures.outcomes import ALL_SETS, Outcomes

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
    caption: str  # chiefly of failures, since a failed run draws the same line as a time-out


def scopes(
    runs: pd.DataFrame, events: pd.DataFrame, outcomes: Outcomes, sets: dict[str, Outcomes]
) -> list[Scope]:
    """All sets together come first, if they have methods in common to compare."""
    if runs.empty:
        return []
    weight = 1 / runs.groupby(["case", "method"])["seed"].transform("size").to_numpy()
    owners = runs[["set", "case", "method"]].iloc[events["run"]].reset_index(drop=True)
    changes = {name: events[name] * weight[events["run"]] for name in ("gap", "proved")}
    events = owners.assign(seconds=events["seconds"], **changes)
    found = [_scope(name, part, sets[name]) for name, part in events.groupby("set")]
    if pooled := outcomes.pooled():
        found.insert(0, _scope(ALL_SETS, events[events["method"].isin(pooled.methods)], pooled))
    return found


def _scope(title: str, events: pd.DataFrame, outcomes: Outcomes) -> Scope:
    caption = _failures(outcomes)
    if 0 < len(common := outcomes.in_common()) < len(outcomes):
        instances = wording.counted(len(common), "instance")
        caption = f"On the {instances} that every method ran. {caption}".strip()
        outcomes, events = common, events[events["case"].isin(common.cases)]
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
    return Scope(title, len(outcomes), proved, gap_curves, caption)


def _failures(outcomes: Outcomes) -> str:
    counts = zip(outcomes.methods, np.nansum(outcomes["failed"], axis=0), strict=True)
    parts = [f"{wording.named(name)} on {wording.count(count)}" for name, count in counts if count]
    return wording.one_line(f"Failed: {wording.listed(parts)}") if parts else ""


def _curve(method: str, grid: np.ndarray, values: np.ndarray) -> Curve:
    steps = np.diff(values, prepend=np.nan) != 0
    steps[-1] = True
    seconds = [float(f"{moment:.3g}") for moment in grid[steps].tolist()]
    return {"method": method, "seconds": seconds, "value": values[steps].tolist()}
