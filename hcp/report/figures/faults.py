"""Whatever went wrong: errors, rejected solutions, contradictions and runs that are missing."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import pandas as pd

from hcp.report.figures.causes import by_cause
from hcp.report.figures.scoring import beats
from hcp.report.reading.bench import Bench
from hcp.report.wording import counted, exact

EXAMPLES, CAUSES = 5, 12
BOUND_ROUNDING = 1e-6  # the feasibility tolerance of floating-point solvers

ERROR, REJECTED, CONTRADICTION, RECORD = "error", "rejected", "contradiction", "record"
UNREAD, RETRIED = "unread", "retried"
WRONG = (CONTRADICTION, REJECTED, ERROR)
_HEADLINES = {
    CONTRADICTION: "{} made a claim that a known solution contradicts",
    REJECTED: "{} gave a solution that the checker rejected",
    ERROR: "{} ended in an error",
    RECORD: "{} beat the table of best known values",
    UNREAD: "{} printed lines that could not be read",
    RETRIED: "{} had to be retried",
}


class Run(Protocol):
    """A row of the table of runs."""

    set: str
    instance: str
    method: str
    seed: int
    status: str
    stop_reason: str
    error: str
    sign: int
    objective: float
    bound: float
    found: float
    best_known: float
    unread_lines: float
    retries: int


@dataclass(frozen=True)
class Fault:
    kind: str
    headline: str
    examples: list[str]
    more: int = 0


def mark_faults(runs: pd.DataFrame) -> pd.DataFrame:
    """Add `fault`, a kind or "", and `remark`, which explains it."""
    best_runs = runs[runs["solved"] & (runs["objective"] == runs["found"])]
    finders = best_runs.drop_duplicates("question").set_index("question")["method"].to_dict()
    kinds, remarks = [""] * len(runs), [""] * len(runs)
    for kind, flagged, remark in _rules(runs):
        for run in runs[flagged].itertuples():
            if not kinds[run.Index]:
                kinds[run.Index] = kind
                remarks[run.Index] = remark(run, finders.get(run.question, ""))
    return runs.assign(fault=kinds, remark=remarks)


def _rules(runs: pd.DataFrame) -> Iterator[tuple[str, pd.Series, Callable[[Run, str], str]]]:
    """In order of precedence."""
    sign, sound = runs["sign"], ~runs["failed"]

    def worse_than_table(column: str) -> pd.Series:
        return sign * (runs[column] - runs["best_known"]) > runs["known_within"]

    def by_run(run: Run, finder: str) -> str:
        return f"{_claim(run)}, but {finder} found {exact(run.found)}"

    def by_table(run: Run, _: str) -> str:
        return f"{_claim(run)}, but the best known value is {exact(run.best_known)}"

    def record(run: Run, _: str) -> str:
        return f"found {exact(run.objective)}, where the table has {exact(run.best_known)}"

    def unread(run: Run, _: str) -> str:
        return f"{counted(run.unread_lines, 'line')}; the run's notes say why"

    def retried(run: Run, _: str) -> str:
        return f"{counted(run.retries, 'earlier attempt')} failed; the run's notes say how"

    yield REJECTED, ~runs["checked"], lambda run, _: run.error or "the checker disagrees"
    yield ERROR, runs["failed"], lambda run, _: run.error or run.stop_reason or "no cause given"
    crossed = sound & beats(runs["found"], runs["bound"], sign, BOUND_ROUNDING)
    yield CONTRADICTION, runs["refuted"] | crossed, by_run
    denied = (runs["status"] == "infeasible") & runs["best_known"].notna()
    false_proof = runs["claims_proof"] & (denied | worse_than_table("objective"))
    yield CONTRADICTION, false_proof | (sound & worse_than_table("bound")), by_table
    better = sign * (runs["best_known"] - runs["objective"]) > runs["known_within"]
    yield RECORD, runs["solved"] & better, record
    yield UNREAD, runs["unread_lines"] > 0, unread
    yield RETRIED, runs["retries"] > 0, retried


def _claim(run: Run) -> str:
    if run.status == "infeasible":
        return "says that there is no solution"
    if run.status == "optimal" and not run.sign * run.bound > run.sign * run.objective:
        return f"says that {exact(run.objective)} is optimal"
    return f"says that nothing is better than {exact(run.bound)}"


def list_faults(runs: pd.DataFrame, descriptions: list[Bench]) -> list[Fault]:
    faults = []
    for kind, headline in _HEADLINES.items():
        flagged = runs[runs["fault"] == kind]
        if len(flagged):
            faults.append(_fault(kind, headline.format(counted(len(flagged), "run")), flagged))
    unrun = sum(max(0, (bench.get("planned") or 0) - bench["stored"]) for bench in descriptions)
    return faults + _missing(runs, unrun)


def _fault(kind: str, headline: str, flagged: pd.DataFrame) -> Fault:
    if kind not in (ERROR, REJECTED):
        examples = [f"{name_run(run)}: {run.remark}" for run in _varied(flagged).itertuples()]
        return Fault(kind, headline, examples, len(flagged) - len(examples))
    causes = by_cause(flagged)
    headline += f", from {len(causes):,} causes" if len(causes) > 1 else ""
    return Fault(kind, headline, causes[:CAUSES], len(causes[CAUSES:]))


def name_run(run: Run) -> str:
    seed = f", seed {run.seed}" if run.seed else ""
    return f"{run.method} on {run.instance} of {run.set}{seed}"


def _varied(flagged: pd.DataFrame) -> pd.DataFrame:
    """A few runs, of as many methods as possible."""
    turns = flagged.groupby("method").cumcount()
    return flagged.loc[turns.sort_values(kind="stable").index[:EXAMPLES]]


def _missing(runs: pd.DataFrame, unrun: int) -> list[Fault]:
    """Within a set, a method should have each of its seeds on each instance."""
    present = runs.groupby(["set", "method"])["seed"].agg(["size", "nunique"])
    instances = runs.groupby("set")["case"].nunique()
    expected = present["nunique"].mul(instances, level="set")
    lacking = (expected - present["size"]).loc[lambda short: short > 0]
    total = max(unrun, int(lacking.sum()))
    if not total:
        return []
    examples = [
        f"{method} lacks {counted(short, 'run')} on {name}"
        for (name, method), short in lacking.head(EXAMPLES).items()
    ]
    headline = f"{counted(total, 'run')} {'is' if total == 1 else 'are'} missing"
    return [Fault("missing", headline, examples, len(lacking) - len(examples))]
