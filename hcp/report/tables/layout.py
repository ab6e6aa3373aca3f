"""Tables as papers print them: a row a method, columns by set, and published figures beneath."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hcp.report import wording
from hcp.report.figures.outcomes import Outcomes
from hcp.report.reading.published import Published
from hcp.report.tables.table import Block, Cell, Column, Row

LEADING = [Column("Method", is_text=True), Column("Limit", is_text=True)]


@dataclass(frozen=True)
class BySet:
    runs: pd.DataFrame
    sets: dict[str, Outcomes]
    published: list[Published]

    def heading(self, name: str) -> str:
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

    def sources(self, block: Block) -> list[str]:
        sources = list(dict.fromkeys(row.source for row in self._shown()))
        note = (
            f"Rows in italics are as published by {wording.listed(sources)}, under their limits "
            "and on their machines. They were not run here."
        )
        return [note] * any(row.published for row in block.rows)

    def rows(
        self,
        measured: dict[str, dict[str, list[Cell]]],
        quote: Callable[[Published, Outcomes], list[Cell]],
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
                cells += quote(by_set[name], part) if name in by_set else blank
            if any(cell.text for cell in cells):
                label = Cell(method, aside=source if several_sources else "published")
                limit = _either([wording.duration(row.time_limit) for row in by_set.values()])
                rows.setdefault(method, []).append(Row([label, Cell(limit), *cells], True))
        return [row for group in rows.values() for row in group]

    def panels(self, width: int, most: int) -> list[list[int]]:
        """The columns of each: up to `most` sets, and apart where sets share no method."""
        methods = [set(part.methods) for part in self.sets.values()]
        columns = len(LEADING) + np.arange(len(methods) * width).reshape(-1, width)
        breaks = [n for n in range(1, len(methods)) if methods[n].isdisjoint(methods[n - 1])]
        return [
            [*range(len(LEADING)), *part.ravel().tolist()]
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
