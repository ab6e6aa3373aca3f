"""The summary: each method's means on each set, with their intervals."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hcp.report import wording
from hcp.report.figures.finding import find
from hcp.report.figures.outcomes import ALL_SETS, Outcomes
from hcp.report.figures.statistics import (
    NODE_SHIFT,
    RESAMPLES,
    TIME_SHIFT,
    from_log,
    mean,
    mean_intervals,
    to_log,
)
from hcp.report.figures.table import Block, Cell, Column, Row, Table

_COUNTS = ("solved", "proved", "at_best")
_NOTES = [
    "Solved: a solution passed the checker. Proved: optimal, or infeasible, and not refuted. "
    "At best: it reached the best known value.",
    "Gap: the mean distance from the best known value, over the instances that the method solved.",
    f"Time: the geometric mean over all its instances, shifted by {wording.duration(TIME_SHIFT)}. "
    "A run that failed or was cut short by time or memory counts as its time limit.",
    f"Nodes: the geometric mean over the runs that did not fail, shifted by {NODE_SHIFT:.0f}. "
    "Different solvers count different things.",
    f"Ranges are 95% bootstrap intervals over instances ({RESAMPLES:,} resamples). Seeds are "
    "averaged within an instance first.",
]
_SHARED_NOTE = "Shared gap: the same over the instances solved by every method that solved any."


class Estimate(NamedTuple):
    """Each an array over methods."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray


def estimates(outcomes: Outcomes) -> dict[str, Estimate]:
    series = {
        "solved": outcomes["solved"],
        "proved": outcomes["proved"],
        "at_best": outcomes["at_best"],
        "gap": outcomes["gap"],
        "shared_gap": outcomes.shared_gaps(),
        "time": to_log(outcomes["time"], TIME_SHIFT),
        "nodes": to_log(outcomes["nodes"], NODE_SHIFT),
    }
    stacked = np.hstack(list(series.values()))
    parts = np.hsplit(np.vstack([mean(stacked), mean_intervals(stacked)]), len(series))
    figures = dict(zip(series, parts, strict=True))
    for name in _COUNTS:
        figures[name] = figures[name] * outcomes.ran.sum(axis=0)
        figures[name][1:] = _whole_outwards(*figures[name][1:])
    figures["time"] = from_log(figures["time"], TIME_SHIFT)
    figures["nodes"] = from_log(figures["nodes"], NODE_SHIFT)
    return {name: Estimate(*rows) for name, rows in figures.items()}


def _whole_outwards(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.floor(low.round(6)), np.ceil(high.round(6))


def summary_table(sets: dict[str, Outcomes], pooled: Outcomes | None) -> Table:
    parts = [*([(ALL_SETS, pooled)] if pooled else []), *sets.items()]
    with_shared = any(
        not np.array_equal(part["gap"], part.shared_gaps(), equal_nan=True) for _, part in parts
    )
    with_failed = any((part["failed"] > 0).any() for _, part in parts)
    shared = [Column("Shared gap", unit="share", has_interval=True), Column("Shared instances")]
    columns = [
        Column("Method", is_text=True),
        Column("Instances"),
        Column("Solved", has_interval=True),
        Column("Proved", has_interval=True),
        Column("At best", has_interval=True),
        Column("Gap", unit="share", has_interval=True),
        *(shared if with_shared else []),
        Column("Time", unit="s", has_interval=True),
        Column("Nodes", has_interval=True),
        *[Column("Failed")] * with_failed,
    ]
    blocks = [_block(name, part, with_shared, with_failed) for name, part in parts]
    notes = [*_NOTES[:2], *[_SHARED_NOTE] * with_shared, *_NOTES[2:]]
    return Table("summary", "Summary by set and method", columns, blocks, notes, "Set")


def _block(name: str, outcomes: Outcomes, with_shared: bool, with_failed: bool) -> Block:
    figures = estimates(outcomes)
    solved, proved, at_best = (mean(outcomes[name]) for name in _COUNTS)
    most_solved, most_proved = highest(solved), highest(proved)
    shared = [
        _cells(figures["shared_gap"], wording.percent, lowest(figures["shared_gap"].value)),
        _counts(~np.isnan(outcomes.shared_gaps())),
    ]
    times = _cells(figures["time"], wording.duration, fastest(figures["time"].value, proved))
    columns = [
        [Cell(method) for method in outcomes.methods],
        _counts(outcomes.ran),
        _cells(figures["solved"], wording.count, telling(most_solved)),
        _cells(figures["proved"], wording.count, telling(most_proved)),
        _cells(figures["at_best"], wording.count, telling(highest(at_best))),
        _cells(figures["gap"], wording.percent, lowest(figures["gap"].value, most_solved)),
        *(shared if with_shared else []),
        [
            replace(cell, text="failed", aside="") if share == 1 else cell
            for share, cell in zip(mean(outcomes["failed"]), times, strict=True)
        ],
        _cells(figures["nodes"], wording.large, np.zeros_like(most_solved)),
        *[_counts(np.nan_to_num(outcomes["failed"]))] * with_failed,
    ]
    rows = [Row(list(cells)) for cells in zip(*columns, strict=True)]
    finding = find(outcomes)
    return Block(rows, name, f"{finding.sentence} {finding.evidence}".strip())


def highest(values: np.ndarray) -> np.ndarray:
    return np.isclose(values, np.fmax.reduce(values), rtol=1e-9, atol=1e-12)


def lowest(values: np.ndarray, among: np.ndarray | bool = True) -> np.ndarray:
    return telling(highest(np.where(among, -values, np.nan)))


def fastest(times: np.ndarray, proved: np.ndarray) -> np.ndarray:
    """Giving up early is not speed, so only the methods with the most proofs compete."""
    return lowest(times, highest(proved) & (proved > 0))


def telling(best: np.ndarray) -> np.ndarray:
    """Bold print says nothing where every method has it."""
    return best & ~best.all()


def _counts(mask: np.ndarray) -> list[Cell]:
    return [Cell(wording.count(total), total) for total in mask.sum(axis=0).tolist()]


def _cells(estimate: Estimate, show: Callable[[float], str], best: np.ndarray) -> list[Cell]:
    return [
        Cell(show(value), value, (low, high), _range(show(low), show(high)), bool(bold))
        for value, low, high, bold in zip(*estimate, best, strict=True)
    ]


def _range(low: str, high: str) -> str:
    if low == high:
        return ""
    for unit in ("%", " ms", " s", " min"):
        if high.endswith(unit):
            low = low.removesuffix(unit)
    return f"{low}–{high}"
