"""Tables as papers print them: a row a method, columns by set, and published figures beneath."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hcp.report import wording
from hcp.report.figures.outcomes import Outcomes
from hcp.report.figures.statistics import mean
from hcp.report.figures.summary import fastest, highest, lowest, telling
from hcp.report.figures.table import Block, Cell, Column, Row, Table
from hcp.report.reading.published import Published

MOST_COUNTED_SETS, MOST_OBJECTIVE_SETS = 4, 6  # side by side
_LEADING = [Column("Method", is_text=True), Column("Limit", is_text=True)]
_COUNTS_NOTE = (
    "Time is the arithmetic mean over the runs that ended by themselves or at a node limit; "
    "t.o. means that none did. Bold is best; in time, among the methods with the most proofs."
)
_FAILED_NOTE = (
    "Failed: an error, a crash, a rejected solution or a refuted proof. These have no time."
)
_MEMORY_NOTE = "m.o. means that every run ended at its memory limit."
_OBJECTIVE_NOTE = "Means are over all instances of a set, unless they say over how many."


@dataclass(frozen=True)
class Overview:
    runs: pd.DataFrame
    sets: dict[str, Outcomes]
    published: list[Published]

    def counts_table(self) -> Table:
        columns = [
            Column(title, self._heading(name), unit=unit)
            for name in self.sets
            for title, unit in (("Solved", ""), ("Proved", ""), ("Time", "s"))
        ]
        measured = {name: _counts(part) for name, part in self.sets.items()}
        blocks = [Block(self._rows(measured, _published_counts, 3))]
        notes = [
            _COUNTS_NOTE,
            *[_FAILED_NOTE] * any((part["failed"] > 0).any() for part in self.sets.values()),
            *[_MEMORY_NOTE]
            * any(cell.text == "m.o." for row in blocks[0].rows for cell in row.cells),
            *self._sources(blocks[0]),
        ]
        return Table(
            "overview",
            "Solved, proved and time",
            _LEADING + columns,
            blocks,
            notes,
            panels=_panels(list(self.sets.values()), 3, MOST_COUNTED_SETS),
        )

    def objective_table(self) -> Table:
        signs = self.runs.groupby("set")["sign"].first()
        columns = [
            Column(self._heading(name), "Minimised" if signs[name] > 0 else "Maximised")
            for name in self.sets
        ]
        measured = {name: _objectives(part, signs[name]) for name, part in self.sets.items()}
        best = [_mean_cell(np.fmax.reduce(p["reference"], axis=1)) for p in self.sets.values()]
        blocks = [
            Block(self._rows(measured, _published_objective, 1)),
            Block([Row([Cell("Best known"), Cell(), *best])]),
        ]
        notes = [_OBJECTIVE_NOTE, *self._sources(blocks[0])]
        return Table(
            "objective",
            "Mean objective",
            _LEADING + columns,
            blocks,
            notes,
            panels=_panels(list(self.sets.values()), 1, MOST_OBJECTIVE_SETS),
        )

    def _heading(self, name: str) -> str:
        limit = f", {self._own_limits[name]}" if name in self._own_limits else ""
        return f"{name} ({len(self.sets[name]):,}{limit})"

    @cached_property
    def _own_limits(self) -> dict[str, str]:
        """Where sets differ in their limits, that of each set whose runs all have the same."""
        columns = ["time_limit", "node_limit"]
        kinds = dict(iter(self.runs[["set", *columns]].drop_duplicates().groupby("set")[columns]))
        texts = {name: _limits(limits) for name, limits in kinds.items()}
        if len(set(texts.values())) == 1:
            return {}
        return {name: text for name, text in texts.items() if len(kinds[name]) == 1}

    def _shown(self) -> list[Published]:
        return [row for row in self.published if row.set in self.sets]

    def _sources(self, block: Block) -> list[str]:
        sources = list(dict.fromkeys(row.source for row in self._shown()))
        note = (
            f"Rows in italics are as published by {wording.listed(sources)}, under their limits "
            "and on their machines. They were not run here."
        )
        return [note] * any(row.published for row in block.rows)

    def _rows(
        self,
        measured: dict[str, dict[str, list[Cell]]],
        quote: Callable[[Published, int], list[Cell]],
        width: int,
    ) -> list[Row]:
        """Each method's measured row, then a row from each source that has figures for it."""
        blank = [Cell()] * width
        rows: dict[str, list[Row]] = {}
        for method, runs in self.runs.groupby("method")[["time_limit", "node_limit"]]:
            cells = [cell for name in self.sets for cell in measured[name].get(method, blank)]
            limit = (
                "by set" if len(self._own_limits) >= self.runs["set"].nunique() else _limits(runs)
            )
            rows[method] = [Row([Cell(method), Cell(limit), *cells])]
        quoted: dict[tuple[str, str], dict[str, Published]] = {}
        for row in self._shown():
            quoted.setdefault((row.method, row.source), {})[row.set] = row
        several_sources = len({source for _, source in quoted}) > 1
        for (method, source), by_set in quoted.items():
            cells = []
            for name, part in self.sets.items():
                cells += quote(by_set[name], len(part)) if name in by_set else blank
            if any(cell.text for cell in cells):
                label = Cell(method, aside=source if several_sources else "published")
                limit = _either([wording.duration(row.time_limit) for row in by_set.values()])
                rows.setdefault(method, []).append(Row([label, Cell(limit), *cells], True))
        return [row for group in rows.values() for row in group]


def _panels(sets: list[Outcomes], width: int, most: int) -> list[list[int]]:
    """The columns of each panel: up to `most` sets, and apart where sets share no method."""
    columns = len(_LEADING) + np.arange(len(sets) * width).reshape(-1, width)
    breaks = [
        n for n in range(1, len(sets)) if set(sets[n].methods).isdisjoint(sets[n - 1].methods)
    ]
    return [
        [*range(len(_LEADING)), *part.ravel().tolist()]
        for group in np.split(columns, breaks)
        for part in np.array_split(group, math.ceil(len(group) / most) or 1)
    ]


def _limits(runs: pd.DataFrame) -> str:
    """Runs have different limits where their sets do."""
    texts = []
    for seconds, nodes in runs[["time_limit", "node_limit"]].drop_duplicates().to_numpy():
        parts = [] if math.isnan(seconds) else [wording.duration(seconds)]
        parts += [] if math.isnan(nodes) else [f"{wording.large(nodes)} nodes"]
        texts.append(", ".join(parts) or "none")
    return _either(texts)


def _either(texts: list[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    return " or ".join(distinct) if len(distinct) <= 3 else "by set"


def _count_cell(value: float, out_of: float, instances: int, best: bool = False) -> Cell:
    if math.isnan(value):
        return Cell()
    partial = not math.isnan(out_of) and out_of != instances
    return Cell(wording.count(value), value, aside=f"of {out_of:,.0f}" * bool(partial), best=best)


def _time_cell(seconds: float, best: bool = False) -> Cell:
    return Cell("t.o." if math.isnan(seconds) else wording.duration(seconds), seconds, best=best)


def _measured_time(outcomes: Outcomes, method: int, seconds: float, best: bool) -> Cell:
    """A run that failed did not time out."""
    ran = outcomes.ran[:, method]
    failed = outcomes["failed"][ran, method]
    if (failed == 1).all():
        return Cell("failed")
    aside = f"{wording.count(failed.sum())} failed" if failed.any() else ""
    if math.isnan(seconds) and (outcomes["out_of_memory"][ran, method] == 1).all():
        return Cell("m.o.", aside=aside)
    return replace(_time_cell(seconds, best), aside=aside)


def _counts(outcomes: Outcomes) -> dict[str, list[Cell]]:
    ran, size = outcomes.ran.sum(axis=0), len(outcomes)
    solved, proved = (np.nansum(outcomes[name], axis=0) for name in ("solved", "proved"))
    seconds = mean(outcomes["completed_seconds"])
    best = (
        *(telling(highest(total / ran)) for total in (solved, proved)),
        fastest(seconds, proved / ran),
    )
    return {
        method: [
            _count_cell(solved[index], ran[index], size, best[0][index]),
            _count_cell(proved[index], ran[index], size, best[1][index]),
            _measured_time(outcomes, index, seconds[index], best[2][index]),
        ]
        for index, method in enumerate(outcomes.methods)
    }


def _published_counts(row: Published, instances: int) -> list[Cell]:
    counts = [_count_cell(value, row.instances, instances) for value in (row.solved, row.proved)]
    if not isinstance(row.seconds, str):
        return [*counts, _time_cell(row.seconds)]
    below = re.fullmatch(r"<\s*(\d+(?:\.\d+)?)", row.seconds)
    return [*counts, Cell(f"<{wording.duration(float(below[1]))}" if below else row.seconds)]


def _objective_text(value: float) -> str:
    return f"{value:,.2f}" if abs(value) >= 10 else wording.rounded(value, 4)


def _mean_cell(values: np.ndarray, best: bool = False) -> Cell:
    value, covered = float(mean(values)), int((~np.isnan(values)).sum())
    aside = f"over {covered:,}" if 0 < covered < len(values) else ""
    return Cell(_objective_text(value), value, aside=aside, best=best)


def _objectives(outcomes: Outcomes, sign: float) -> dict[str, list[Cell]]:
    objectives = outcomes["objective"]
    solved = ~np.isnan(objectives)
    comparable = solved[solved.any(axis=1)].all(axis=0)
    best = lowest(sign * mean(objectives), comparable)
    return {
        method: [_mean_cell(objectives[:, index], best[index])]
        for index, method in enumerate(outcomes.methods)
    }


def _published_objective(row: Published, instances: int) -> list[Cell]:
    if math.isnan(row.objective):
        return [Cell()]
    partial = not math.isnan(row.instances) and row.instances != instances
    aside = f"over {row.instances:,.0f}" if partial else ""
    return [Cell(_objective_text(row.objective), row.objective, aside=aside)]
