"""The time that went into the methods' policies, which no run is charged for."""

import pandas as pd

from hcp.report import wording
from hcp.report.tables.table import Block, Cell, Column, Row, Table

MOST_NAMED = 4
_CLOCKS = ["training_seconds", "training_cpu_seconds"]
_NOTE = (
    "As each policy's file records it. No other time on this page includes it, whereas what a "
    "search learns on an instance is part of that run's time."
)


def policy_table(runs: pd.DataFrame) -> Table | None:
    columns = [Column(title, is_text=True) for title in ("Problem", "Used by")]
    columns += [Column(title, unit="s") for title in ("Training time", "Training CPU time")]
    rows = [
        Row(
            [
                Cell(problem),
                Cell(wording.listed([wording.named(method) for method in uses["method"]])),
                *(Cell(wording.duration(seconds), seconds) for seconds in clocks),
            ]
        )
        for (problem, *clocks), uses in _uses(runs).groupby(
            ["problem", *_CLOCKS], sort=False, dropna=False
        )
    ]
    return Table("training", "Training time", columns, [Block(rows)], [_NOTE]) if rows else None


def training_remark(runs: pd.DataFrame) -> str:
    """One sentence, for the top of the page."""
    uses = _uses(runs)
    if uses.empty:
        return ""
    # The wall clock also counts whatever else the machine was doing.
    by_cpu = uses["training_cpu_seconds"].notna().all()
    clock, verb = (_CLOCKS[1], "whose CPU time was") if by_cpu else (_CLOCKS[0], "which took")
    groups = [(f" for {wording.named(name)}", its) for name, its in uses.groupby("method")]
    parts = []
    for label, group in groups if len(groups) <= MOST_NAMED else [("", uses)]:
        seconds = group.drop_duplicates(_CLOCKS)[clock]
        policies = f" ({len(seconds)} policies)" if len(seconds) > 1 else ""
        parts.append(f"{wording.duration(seconds.sum())}{label}{policies}")
    return f"The times leave out training, {verb} {wording.listed(parts)}."


def _uses(runs: pd.DataFrame) -> pd.DataFrame:
    trained = runs.loc[runs["training_seconds"].notna(), ["problem", "method", *_CLOCKS]]
    return trained.drop_duplicates()
