"""Everything that a report says, worked out once for the page and the exports."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from hcp.report.charts.training import sweep_table
from hcp.report.figures.faults import Fault, list_faults, mark_faults
from hcp.report.figures.finding import Finding, find
from hcp.report.figures.outcomes import ALL_SETS, Outcomes, collect_outcomes
from hcp.report.figures.progress import Scope, scopes
from hcp.report.figures.regressions import Comparison, compare
from hcp.report.figures.scoring import score
from hcp.report.figures.traces import follow_traces
from hcp.report.reading.results import Results, load_results
from hcp.report.tables.layout import BySet
from hcp.report.tables.objectives import objective_table
from hcp.report.tables.overview import MOST_COUNTED_SETS, overview_table
from hcp.report.tables.paired import paired_by_problem, paired_table
from hcp.report.tables.policies import policy_table
from hcp.report.tables.problems import by_problem, problem_table
from hcp.report.tables.summary import summary_table
from hcp.report.tables.table import Table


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
    runs, events = _judged(results)
    comparison = None if against is None else compare(runs, _judged(load_results([against]))[0])
    outcomes = collect_outcomes(runs)
    sets = {name: outcomes.in_set(n) for n, name in enumerate(runs["set"].cat.categories)}
    tables = _tables(results, runs, outcomes, sets)
    if comparison and comparison.regressions:
        tables.append(comparison.table())
    return Analysis(
        results,
        runs,
        outcomes,
        find(outcomes),
        list_faults(runs, results.descriptions),
        comparison,
        scopes(runs, events, outcomes, sets),
        {table.name: table for table in tables if table},
    )


def _judged(results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    return follow_traces(mark_faults(score(results.runs)), results.lists)


def _tables(
    results: Results, runs: pd.DataFrame, outcomes: Outcomes, sets: dict[str, Outcomes]
) -> list[Table | None]:
    pooled = outcomes.pooled()
    # Past one panel of sets, a reader can no longer add them up at a glance.
    total = {ALL_SETS: pooled} if pooled and len(sets) > MOST_COUNTED_SETS else {}
    whole = outcomes if len(sets) == 1 else pooled
    tables = [
        summary_table(sets, pooled),
        overview_table(BySet(runs, total | sets, results.published)),
        objective_table(BySet(runs, sets, results.published)),
        paired_table(whole) if whole else None,
        policy_table(runs),
        *(sweep_table(sweep, n) for n, sweep in enumerate(results.sweeps, 1)),
    ]
    if problems := by_problem(runs, outcomes):
        tables += [problem_table(problems, outcomes), paired_by_problem(problems, outcomes)]
    return tables
