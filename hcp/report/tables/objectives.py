"""Mean objectives by set, each over the same instances."""

import math

import numpy as np

from hcp.report import wording
from hcp.report.figures.outcomes import Outcomes, shared, shared_count
from hcp.report.figures.statistics import mean
from hcp.report.reading.published import Published
from hcp.report.tables.emphasis import lowest
from hcp.report.tables.layout import LEADING, BySet
from hcp.report.tables.table import Block, Cell, Column, Row, Table

MOST_SETS = 6  # side by side
_WIDTH = 3  # columns a set
_NOTE = (
    "Each column is over the instances solved by every method that solved any, whose number "
    "stands under its title."
)


def objective_table(layout: BySet) -> Table:
    sets, signs = layout.sets, layout.runs.groupby("set")["sign"].first()
    columns = [c for name in sets for c in _columns(layout.heading(name), sets[name], signs[name])]
    measured = {name: _objectives(part, signs[name]) for name, part in sets.items()}
    best = [cell for part in sets.values() for cell in _best_known(part)]
    blocks = [
        Block(layout.rows(measured, _published_objective, _WIDTH)),
        Block([Row([Cell("Best known"), Cell(), *best])]),
    ]
    notes, panels = [_NOTE, *layout.sources(blocks[0])], layout.panels(_WIDTH, MOST_SETS)
    return Table("objective", "Mean objective", LEADING + columns, blocks, notes, panels=panels)


def _columns(title: str, outcomes: Outcomes, sign: float) -> list[Column]:
    """A mean over each method's own solutions is not comparable, so only CSV has it."""
    group = "Minimised" if sign > 0 else "Maximised"
    aside = f"on {shared_count(outcomes['objective']):,}"
    return [
        Column(title, group, printed=False),
        Column(title, group, aside=aside, csv_title=f"{title} Shared mean", added=True),
        Column(f"{title} Shared instances", printed=False, added=True),
    ]


def _cell(value: float, best: bool = False, aside: str = "") -> Cell:
    text = f"{value:,.2f}" if abs(value) >= 10 else wording.rounded(value, 4)
    return Cell(text, value, aside=aside, best=best)


def _objectives(outcomes: Outcomes, sign: float) -> dict[str, list[Cell]]:
    values = outcomes["objective"]
    own, common, count = mean(values), mean(shared(values)), Cell(value=shared_count(values))
    best = lowest(sign * common)
    return {
        method: [_cell(own[index]), _cell(common[index], best[index]), count]
        for index, method in enumerate(outcomes.methods)
    }


def _best_known(outcomes: Outcomes) -> list[Cell]:
    known = np.fmax.reduce(outcomes["reference"], axis=1)
    is_shared = ~np.isnan(shared(outcomes["objective"])).all(axis=1)
    means = [_cell(float(mean(values))) for values in (known, known[is_shared])]
    return [*means, Cell(value=int(is_shared.sum()))]


def _published_objective(row: Published, outcomes: Outcomes) -> list[Cell]:
    if math.isnan(row.objective):
        return [Cell()] * _WIDTH
    instances = len(outcomes) if math.isnan(row.instances) else row.instances
    is_alike = instances == len(outcomes) == shared_count(outcomes["objective"])
    cell = _cell(row.objective, aside="" if is_alike else f"over {instances:,.0f}")
    return [cell, cell, Cell(value=instances)]
