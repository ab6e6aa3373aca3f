"""Everything that a report says, worked out once for the page and the exports."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from hcp.report.charts.training import sweep_table
from hcp.report.figures.faults import Fault, list_faults, mark_faults
from hcp.report.figures.finding import Finding, find
from hcp.report.figures.outcomes import ALL_SETS, Outcomes, collect_outcomes
from hcp.report.figures.overview import MOST_COUNTED_SETS, Overview
from hcp.report.figures.progress import Scope, scopes
from hcp.report.figures.regressions import Comparison, compare
from hcp.report.figures.scoring import score
from hcp.report.figures.summary import summary_table
from hcp.report.figures.table import Table
from hcp.report.reading.results import Results, load_results


@dataclass(frozen=True)
class Analysis:
    results: Results
    runs: pd.DataFrame  # scored, with faults marked
    outcomes: Outcomes
    finding: Finding
    faults: list[Fault]
    comparison: Comparison | None
    scopes: list[Scope]
    tables: dict[str, Table]  # by name


def analyse(folders: Sequence[str], against: str | None = None) -> Analysis:
    results = load_results(folders)
    runs = mark_faults(score(results.runs))
    comparison = None
    if against is not None:
        comparison = compare(runs, mark_faults(score(load_results([against]).runs)))
    outcomes = collect_outcomes(runs)
    sets = {name: outcomes.in_set(n) for n, name in enumerate(runs["set"].cat.categories)}
    pooled = outcomes.pooled()
    # Past one panel of sets, a reader can no longer add them up at a glance.
    total = {ALL_SETS: pooled} if pooled and len(sets) > MOST_COUNTED_SETS else {}
    tables = [
        summary_table(sets, pooled),
        Overview(runs, total | sets, results.published).counts_table(),
        Overview(runs, sets, results.published).objective_table(),
    ]
    tables += [sweep_table(sweep, n) for n, sweep in enumerate(results.sweeps, 1)]
    if comparison and comparison.regressions:
        tables.append(comparison.table())
    return Analysis(
        results,
        runs,
        outcomes,
        find(outcomes),
        list_faults(runs, results.descriptions),
        comparison,
        scopes(runs, results.lists, outcomes, sets),
        {table.name: table for table in tables},
    )
