"""The summary: each method's means on each set, with their intervals."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hcp.report import wording
from hcp.report.figures.finding import find
from hcp.report.figures.outcomes import ALL_SETS, Outcomes, shared
from hcp.report.figures.statistics import (
    NODE_SHIFT,
    TIME_SHIFT,
    from_log,
    mean,
    mean_intervals,
    to_log,
)
from hcp.report.tables import glossary
from hcp.report.tables.emphasis import fastest, highest, lowest, telling, unbeaten
from hcp.report.tables.table import Block, Cell, Column, Row, Table

_COUNTS = ("solved", "proved", "at_best")
_SHIFTS = {"time": TIME_SHIFT, "charged": TIME_SHIFT, "own_nodes": NODE_SHIFT, "nodes": NODE_SHIFT}


class Estimate(NamedTuple):
    """Each an array over methods."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray


def summary_table(sets: dict[str, Outcomes], pooled: Outcomes | None) -> Table:
    parts = [*([(ALL_SETS, pooled)] if pooled else []), *sets.items()]
    columns = _columns([part for _, part in parts])
    blocks = []
    for name, part in parts:
        cells, finding = _cells(part), find(part)
        rows = [Row(list(row)) for row in zip(*(cells[key] for key in columns), strict=True)]
        blocks.append(Block(rows, name, f"{finding.sentence} {finding.test}".strip()))
    notes = [
        *(glossary.COUNTS, glossary.AT_BEST, glossary.SHARED_GAP, glossary.PRIMAL_GAP),
        *[glossary.PRIMAL_INTEGRAL] * ("primal_integral" in columns),
        *(glossary.CHARGED_TIME, glossary.NODES, glossary.INTERVALS, glossary.BOLD),
        *["Means cover only the common instances, which every method ran."] * ("common" in columns),
    ]
    return Table("summary", "Summary by set and method", [*columns.values()], blocks, notes, "Set")


def _columns(parts: list[Outcomes]) -> dict[str, Column]:
    """Means over each method's own instances are not comparable, so only CSV has them."""

    def figure(title: str, unit: str = "", printed: bool = True, added: bool = False) -> Column:
        return Column(title, unit=unit, has_interval=True, printed=printed, added=added)

    gaps_differ = any(not np.array_equal(p["gap"], shared(p["gap"]), equal_nan=True) for p in parts)
    columns = {
        "method": Column("Method", is_text=True),
        "instances": Column("Instances"),
        "common": Column("Common instances", added=True),
        "solved": figure("Solved"),
        "proved": figure("Proved"),
        "at_best": figure("At best"),
        "gap": figure("Gap", "share", printed=False),
        "shared_gap": figure("Shared gap", "share", added=not gaps_differ),
        "shared": Column("Shared instances", added=not gaps_differ),
        "primal_gap": figure("Primal gap", "share", added=True),
        "primal_integral": figure("Primal integral", "share", added=True),
        "time": figure("Time", "s", printed=False),
        "charged": figure("Charged time", "s", added=True),
        "own_nodes": figure("Nodes", printed=False),
        "nodes": replace(figure("Nodes", added=True), csv_title="Shared nodes"),
        "failed": Column("Failed"),
    }
    has_any = {
        "common": any(not part.ran.all() for part in parts),
        "primal_integral": any(np.isfinite(part["primal_integral"]).any() for part in parts),
        "failed": any((part["failed"] > 0).any() for part in parts),
    }
    return {key: column for key, column in columns.items() if has_any.get(key, True)}


def _estimates(outcomes: Outcomes, series: dict[str, np.ndarray]) -> dict[str, Estimate]:
    logs = {name: to_log(series[name], shift) for name, shift in _SHIFTS.items()}
    stacked = np.hstack(list((series | logs).values()))
    parts = np.hsplit(np.vstack([mean(stacked), mean_intervals(stacked)]), len(series))
    figures = dict(zip(series, parts, strict=True))
    for name in _COUNTS:
        total, low, high = figures[name] * outcomes.ran.sum(axis=0)
        figures[name] = np.array([total, np.floor(low.round(6)), np.ceil(high.round(6))])
    figures |= {name: from_log(figures[name], shift) for name, shift in _SHIFTS.items()}
    return {name: Estimate(*rows) for name, rows in figures.items()}


def _cells(outcomes: Outcomes) -> dict[str, list[Cell]]:
    """By the keys of `_columns`, a cell for each method."""
    is_common = outcomes.ran.all(axis=1, keepdims=True)

    def common(measure: str) -> np.ndarray:
        return np.where(is_common, outcomes[measure], np.nan)

    series = {name: outcomes[name] for name in (*_COUNTS, "gap", "time")} | {
        "shared_gap": shared(outcomes["gap"]),
        "primal_gap": common("primal_gap"),
        "primal_integral": common("primal_integral"),
        "charged": common("time"),
        "own_nodes": outcomes["nodes"],
        "nodes": shared(outcomes["nodes"]),
    }
    figures = _estimates(outcomes, series)
    bold = {name: telling(highest(mean(outcomes[name]))) for name in _COUNTS} | {
        "shared_gap": lowest(figures["shared_gap"].value, wording.percent),
        "primal_gap": lowest(figures["primal_gap"].value, wording.percent),
        "primal_integral": unbeaten(
            figures["primal_integral"].value, mean(common("sure_primal_integral"))
        ),
        "charged": fastest(figures["charged"].value, mean(outcomes["proved"])),
    }
    shows: dict[str, Callable[[float], str]] = dict.fromkeys(_COUNTS, wording.count)
    shows |= dict.fromkeys(("time", "charged"), wording.duration)
    shows |= dict.fromkeys(("own_nodes", "nodes"), wording.large)
    neither = np.zeros(len(outcomes.methods), bool)
    cells = {
        name: _figures(estimate, shows.get(name, wording.percent), bold.get(name, neither))
        for name, estimate in figures.items()
    }
    endings = zip(
        cells["charged"], mean(outcomes["failed"]), mean(common("timed_out")), strict=True
    )
    with_nodes = (~np.isnan(series["nodes"])).any(axis=1).sum()
    if 0 < with_nodes < is_common.sum():
        cells["nodes"] = [replace(cell, aside=f"on {with_nodes:,}") for cell in cells["nodes"]]
    return cells | {
        "method": [Cell(method) for method in outcomes.methods],
        "instances": _counts(outcomes.ran),
        "common": _counts(outcomes.ran & is_common),
        "shared": _counts(~np.isnan(series["shared_gap"])),
        "charged": [_charged(*ending) for ending in endings],
        "failed": _counts(np.nan_to_num(outcomes["failed"])),
    }


def _charged(cell: Cell, failed: float, timed_out: float) -> Cell:
    if failed == 1:
        return replace(cell, text="failed", aside="")
    return replace(cell, text=f"≥ {cell.text}") if timed_out > 0 and not failed else cell


def _counts(mask: np.ndarray) -> list[Cell]:
    return [Cell(wording.count(total), total) for total in mask.sum(axis=0).tolist()]


def _figures(estimate: Estimate, show: Callable[[float], str], best: np.ndarray) -> list[Cell]:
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
