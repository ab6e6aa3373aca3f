"""Results by problem, for a report on many."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hcp.report import wording
from hcp.report.figures import noise
from hcp.report.figures.outcomes import Outcomes
from hcp.report.figures.statistics import mean
from hcp.report.tables import glossary
from hcp.report.tables.emphasis import highest, lowest, telling, unbeaten
from hcp.report.tables.table import Block, Cell, Column, Row, Table, side_by_side

FEWEST_PROBLEMS = 3
ALL_PROBLEMS = "All problems"
LEADING = [Column("Problem", is_text=True), Column("Instances", is_key=True)]
_EXTENT = (
    "A row covers the methods that ran on all its sets, and the instances that they all ran. "
    f"Bold is best; in the integral, to within what a run {noise.IN_WORDS} slower would change."
)


def by_problem(runs: pd.DataFrame, outcomes: Outcomes) -> dict[str, Outcomes]:
    """Each problem's comparable part. Empty where the tables by set say as much."""
    problems = runs.drop_duplicates("case")["problem"]
    if problems.nunique() < FEWEST_PROBLEMS:
        return {}
    return {
        name: outcomes.on((problems == name).to_numpy()).widest().in_common()
        for name in problems.unique()
    }


def problem_blocks(
    problems: dict[str, Outcomes], pooled: Outcomes | None, cells: Callable[[Outcomes], list[Cell]]
) -> list[Block]:
    """A row for each problem, and under them one for all."""

    def row(name: str, part: Outcomes) -> Row:
        return Row([Cell(name), Cell(wording.count(len(part)), len(part)), *cells(part)])

    total = [Block([row(ALL_PROBLEMS, pooled.in_common())])] if pooled else []
    return [Block([row(name, part) for name, part in problems.items()]), *total]


def problem_table(problems: dict[str, Outcomes], outcomes: Outcomes) -> Table:
    groups = {"Proved": "", "Primal gap": "share"}
    notes = [_EXTENT, glossary.PRIMAL_GAP]
    if np.isfinite(outcomes["primal_integral"]).any():
        groups["Primal integral"] = "share"
        notes.append(glossary.PRIMAL_INTEGRAL)
    methods = [m for m in outcomes.methods if any(m in part.methods for part in problems.values())]

    def cells(part: Outcomes) -> list[Cell]:
        figures = _figures(part)
        return [figures[group].get(method, Cell()) for group in groups for method in methods]

    columns = [Column(m, group, unit=unit) for group, unit in groups.items() for m in methods]
    blocks = problem_blocks(problems, outcomes.pooled(), cells)
    columns = LEADING + columns
    return Table("problems", "By problem", columns, blocks, notes, panels=side_by_side(columns))


def _figures(part: Outcomes) -> dict[str, dict[str, Cell]]:
    proved = part["proved"].sum(axis=0)
    gaps, integrals = mean(part["primal_gap"]), mean(part["primal_integral"])

    def cells(
        values: np.ndarray, show: Callable[[float], str], best: np.ndarray
    ) -> dict[str, Cell]:
        rows = zip(part.methods, values.tolist(), best.tolist(), strict=True)
        return {method: Cell(show(value), value, best=bold) for method, value, bold in rows}

    earliest = unbeaten(integrals, mean(part["sure_primal_integral"]))
    return {
        "Proved": cells(proved, wording.count, telling(highest(proved))),
        "Primal gap": cells(gaps, wording.percent, lowest(gaps, wording.percent)),
        "Primal integral": cells(integrals, wording.percent, earliest),
    }
