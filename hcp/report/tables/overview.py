"""Solutions, proofs and times by set."""

import math
import re
from dataclasses import replace

import numpy as np

from hcp.report import wording
from hcp.report.figures.outcomes import Outcomes, shared, shared_count
from hcp.report.figures.statistics import mean
from hcp.report.reading.published import Published
from hcp.report.tables import glossary
from hcp.report.tables.emphasis import fastest, highest, telling
from hcp.report.tables.layout import LEADING, BySet
from hcp.report.tables.table import Block, Cell, Column, Table

MOST_COUNTED_SETS = 4  # side by side
_WIDTH = 5  # columns a set
_FAILED_NOTE = (
    "Failed: an error, a crash, a rejected solution or a refuted proof. These have no time."
)
_MEMORY_NOTE = "m.o. means that every run ended at its memory limit."
_PUBLISHED_NOTE = "Their times are means over their own instances."


def overview_table(layout: BySet) -> Table:
    sets = layout.sets
    columns = [column for name in sets for column in _columns(layout.heading(name), sets[name])]
    measured = {name: _counts(part) for name, part in sets.items()}
    block = Block(layout.rows(measured, _published_counts, _WIDTH))
    notes = [
        glossary.FINISH_TIME,
        glossary.BOLD,
        *[_FAILED_NOTE] * any((part["failed"] > 0).any() for part in sets.values()),
        *[_MEMORY_NOTE] * any(cell.text == "m.o." for row in block.rows for cell in row.cells),
        *(f"{source} {_PUBLISHED_NOTE}" for source in layout.sources(block)),
    ]
    panels = layout.panels(_WIDTH, MOST_COUNTED_SETS)
    return Table("overview", "By set", LEADING + columns, [block], notes, panels=panels)


def _columns(group: str, outcomes: Outcomes) -> list[Column]:
    """A mean over each method's own finished runs is not comparable, so only CSV has it."""
    finished = shared_count(outcomes["completed_seconds"])
    return [
        Column("Solved", group),
        Column("Proved", group),
        Column("Time", group, unit="s", printed=False),
        Column("Finish time", group, unit="s", aside=f"on {finished:,}", added=True),
        Column("Finished by all", group, printed=False, added=True),
    ]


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
    if math.isnan(seconds) and outcomes["completed"][ran, method].any():
        return Cell(wording.NOTHING, aside=aside)
    if math.isnan(seconds) and (outcomes["out_of_memory"][ran, method] == 1).all():
        return Cell("m.o.", aside=aside)
    return replace(_time_cell(seconds, best), aside=aside)


def _counts(outcomes: Outcomes) -> dict[str, list[Cell]]:
    ran, size = outcomes.ran.sum(axis=0), len(outcomes)
    solved, proved = (np.nansum(outcomes[name], axis=0) for name in ("solved", "proved"))
    times = outcomes["completed_seconds"]
    own, common, finished = mean(times), mean(shared(times)), shared_count(times)
    best = (
        *(telling(highest(total / ran)) for total in (solved, proved)),
        fastest(common, proved / ran),
    )
    return {
        method: [
            _count_cell(solved[index], ran[index], size, best[0][index]),
            _count_cell(proved[index], ran[index], size, best[1][index]),
            _measured_time(outcomes, index, own[index], False),
            _measured_time(outcomes, index, common[index], best[2][index]),
            Cell(value=finished),
        ]
        for index, method in enumerate(outcomes.methods)
    }


def _published_counts(row: Published, outcomes: Outcomes) -> list[Cell]:
    counts = [_count_cell(n, row.instances, len(outcomes)) for n in (row.solved, row.proved)]
    if isinstance(row.seconds, str):
        below = re.fullmatch(r"<\s*(\d+(?:\.\d+)?)", row.seconds)
        time = Cell(f"<{wording.duration(float(below[1]))}" if below else row.seconds)
    else:
        time = _time_cell(row.seconds)
    return [*counts, time, time, Cell()]
