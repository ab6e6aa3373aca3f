"""What got worse between two benches, beyond what noise can explain.

A measure regresses when its mean moves by more than machines differ, and the instances agree: by a
sign test or, in a set too small for one, by changes that the clock cannot have caused.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hcp.errors import InputError
from hcp.report import wording
from hcp.report.figures.faults import WRONG, name_run
from hcp.report.figures.noise import slowed
from hcp.report.figures.scoring import beats, gap
from hcp.report.figures.statistics import NODE_SHIFT, TIME_SHIFT, shifted_geometric_mean, sign_test
from hcp.report.tables.table import Block, Cell, Column, Row, Table

SIGNIFICANCE = 0.02  # two-sided, so 1% for a change for the worse
DRIFT = 1.25  # the factor by which one machine differs from itself
JUMP = 2.0  # a factor that is no drift, even in one run
JITTER = 0.1  # seconds that any one run may lose
GAP_DRIFT = 0.001
GAP_JUMP = 0.05
_RUN = ["set", "method", "instance", "seed"]


@dataclass(frozen=True)
class Regression:
    set: str
    method: str
    measure: str
    change: str

    def __str__(self) -> str:
        return wording.one_line(f"{self.method} on {self.set}: {self.measure}: {self.change}")


@dataclass(frozen=True)
class Comparison:
    regressions: list[Regression]
    compared: int
    remarks: list[str]

    @property
    def headline(self) -> str:
        found = wording.counted(len(self.regressions), "regression")
        runs = wording.counted(self.compared, "run")
        return f"{found if self.regressions else 'No regression'} beyond noise in {runs} compared"

    def table(self) -> Table:
        columns = [Column(title, is_text=True) for title in ("Set", "Method", "Measure", "Change")]
        rows = [Row([Cell(text) for text in vars(found).values()]) for found in self.regressions]
        return Table("regressions", "Regressions", columns, [Block(rows)])


def compare(new: pd.DataFrame, old: pd.DataFrame) -> Comparison:
    new, old = (runs.astype({"set": str, "method": str}) for runs in (new, old))
    pairs = new.merge(old.add_prefix("old_"), left_on=_RUN, right_on=[f"old_{n}" for n in _RUN])
    hashes = pairs[["instance_hash", "old_instance_hash"]]
    same = (hashes.iloc[:, 0] == hashes.iloc[:, 1]) | (hashes == "").any(axis=1)
    if not same.any():
        raise InputError("the two benches have no run in common: same set, instance, method, seed")
    missing, dropped = _missing(new, old)
    found = [*_new_faults(new, old), *missing]
    for (name, method), group in pairs[same].groupby(["set", "method"], sort=False):
        for measure, judge in _JUDGES.items():
            if change := judge(group):
                found.append(Regression(name, method, measure, change))
    limits = pairs[["time_limit", "node_limit", "old_time_limit", "old_node_limit"]].fillna(-1)
    other_limits = (limits.to_numpy()[:, :2] != limits.to_numpy()[:, 2:]).any(axis=1)
    remarks = [
        f"{wording.counted(total, 'run')} {remark}."
        for total, remark in (
            ((~same).sum(), "not compared, because the instance has changed"),
            (dropped, "not compared, because the new bench lacks their set or method"),
            (other_limits.sum(), "compared under different limits"),
        )
        if total
    ]
    return Comparison(found, int(same.sum()), remarks)


def _among(runs: pd.DataFrame, others: pd.DataFrame, columns: list[str]) -> np.ndarray:
    return pd.MultiIndex.from_frame(runs[columns]).isin(pd.MultiIndex.from_frame(others[columns]))


def _new_faults(new: pd.DataFrame, old: pd.DataFrame) -> Iterator[Regression]:
    fresh = new[new["fault"].isin(WRONG) & ~_among(new, old, [*_RUN, "fault"])]
    for (name, method, kind), group in fresh.groupby(["set", "method", "fault"], sort=False):
        first = next(group.itertuples())
        change = f"new in {wording.counted(len(group), 'run')}; {name_run(first)}: {first.remark}"
        yield Regression(name, method, kind, change)


def _missing(new: pd.DataFrame, old: pd.DataFrame) -> tuple[list[Regression], int]:
    """Runs that are gone from a method that is still there, and the number of the others."""
    gone = old[~_among(old, new, _RUN)]
    expected = _among(gone, new, ["set", "method"])
    totals = gone[expected].groupby(["set", "method"], sort=False).size()
    found = [
        Regression(name, method, "missing", f"{wording.counted(total, 'run')} of the old bench")
        for (name, method), total in totals.items()
    ]
    return found, int((~expected).sum())


def _changed_optimum(pairs: pd.DataFrame) -> str | None:
    """A proof that the other bench refutes: one of the two is wrong."""
    new, old, sign = pairs["objective"], pairs["old_objective"], pairs["sign"]
    new_better = pairs["solved"] & (~pairs["old_solved"] | beats(new, old, sign))
    old_better = pairs["old_solved"] & (~pairs["solved"] | beats(old, new, sign))
    was_sound = pairs["old_proved"] & ~pairs["old_fault"].isin(WRONG)
    changed = pairs[(pairs["proved"] & old_better) | (was_sound & new_better)]
    if changed.empty:
        return None
    run = next(changed.itertuples())
    before, after = (
        "infeasible" if np.isnan(value) else wording.exact(value)
        for value in (run.old_objective, run.objective)
    )
    runs = wording.counted(len(changed), "run")
    return f"a proof is contradicted in {runs}; {run.instance}: {before} before, {after} now"


def _agreement(pairs: pd.DataFrame, loss: pd.Series, clear: pd.Series) -> str | None:
    """The evidence, if instances agree on `loss` (positive: worse); `clear` marks sure changes."""
    by_instance = pd.DataFrame({"loss": loss, "clear": loss.where(clear, 0)})
    by_instance = by_instance.groupby(pairs["instance"]).mean()
    test = sign_test(np.zeros(len(by_instance)), by_instance["loss"].to_numpy())
    worse, better = test
    counts = f"worse on {wording.counted(worse, 'instance')}, better on {better:,}"
    if worse > better and test.p < SIGNIFICANCE:
        return f"{counts}, {wording.p_value(test.p)}"
    surely = by_instance["clear"]
    return counts if (surely > 0).any() and not (surely < 0).any() and worse > better else None


def _lost(pairs: pd.DataFrame, outcome: str, moment: str) -> str | None:
    """Proofs or solutions. Those that came just before the limit may go either way."""
    loss = pairs[f"old_{outcome}"].astype(float) - pairs[outcome]
    times = [pairs[p + moment].fillna(pairs[p + "seconds"]) for p in ("old_", "")]
    needed = times[0].where(loss > 0, times[1])
    limit = pairs["old_time_limit"].where(loss > 0, pairs["time_limit"]).fillna(np.inf)
    clock_free = pairs["completed"] & pairs["old_completed"]
    loss = loss.where(clock_free | (slowed(needed, DRIFT) < limit), 0)
    evidence = _agreement(pairs, loss, clock_free | (JUMP * needed + JITTER < limit))
    before, after = pairs[f"old_{outcome}"].sum(), pairs[outcome].sum()
    return evidence and f"{before:,} runs before, {after:,} now ({evidence})"


def _worse_gap(pairs: pd.DataFrame) -> str | None:
    pairs = pairs[pairs["solved"] & pairs["old_solved"]]
    sign = pairs["sign"]
    reference = sign * np.minimum(sign * pairs["reference"], sign * pairs["old_reference"])
    old, new = (gap(pairs[name], reference, sign) for name in ("old_objective", "objective"))
    clock_free = pairs["completed"] & pairs["old_completed"]
    allowed = old.mean() if clock_free.all() else DRIFT * old.mean() + GAP_DRIFT
    if not new.mean() > allowed:
        return None
    # A solution from a run's last moments is no loss to the other run.
    sure_old, sure_new = (
        gap(pairs[name], reference, sign).where(pairs[name].notna(), np.inf)
        for name in ("old_sure_objective", "sure_objective")
    )
    loss = (new - sure_old).clip(lower=0) - (old - sure_new).clip(lower=0)
    loss = loss.mask(clock_free, new - old)
    evidence = _agreement(pairs, loss, clock_free | (abs(loss) > GAP_JUMP))
    before, after = wording.percent(old.mean()), wording.percent(new.mean())
    return evidence and f"{before} before, {after} now ({evidence})"


def _means(pairs: pd.DataFrame, column: str, shift: float) -> list[float]:
    columns = (pairs[f"old_{column}"], pairs[column])
    return [float(shifted_geometric_mean(values.to_numpy(), shift)) for values in columns]


def _jumps(old: pd.Series, new: pd.Series, jitter: float) -> pd.Series:
    return (new > JUMP * old + jitter) | (old > JUMP * new + jitter)


def _slower(pairs: pd.DataFrame) -> str | None:
    """A run that timed out before, or that now goes on to a proof, has not become slower."""
    comparable = (
        pairs["old_completed"] & ~pairs["failed"] & (pairs["proved"] <= pairs["old_proved"])
    )
    sped_up = ~pairs["old_completed"] & (pairs["charged"] < pairs["old_charged"])
    pairs = pairs[comparable | sped_up]
    before, after = _means(pairs, "charged", TIME_SHIFT)
    if not after > max(DRIFT * before + TIME_SHIFT, slowed(before)):
        return None
    old, new = pairs["old_charged"], pairs["charged"]
    loss = np.log((new + TIME_SHIFT) / (old + TIME_SHIFT))
    loss = loss.where((new > slowed(old)) | (old > slowed(new)), 0)
    evidence = _agreement(pairs, loss, _jumps(old, new, JITTER))
    was, now = (
        "at least " * bool(pairs[column].any()) + wording.duration(seconds)
        for column, seconds in (("old_timed_out", before), ("timed_out", after))
    )
    return evidence and f"{was} before, {now} now ({evidence})"


def _more_nodes(pairs: pd.DataFrame) -> str | None:
    """Nodes to a proof, unless they were traded for time."""
    pairs = pairs[pairs["proved"] & pairs["old_proved"]]
    before, after = _means(pairs, "nodes", NODE_SHIFT)
    is_traded = slowed(pairs["charged"], DRIFT).sum() < pairs["old_charged"].sum()
    if is_traded or not after > DRIFT * before + NODE_SHIFT:
        return None
    old, new = pairs["old_nodes"], pairs["nodes"]
    loss = np.log((new + NODE_SHIFT) / (old + NODE_SHIFT))
    evidence = _agreement(pairs, loss, _jumps(old, new, NODE_SHIFT))
    return evidence and f"{wording.large(before)} before, {wording.large(after)} now ({evidence})"


_JUDGES = {
    "optimum": _changed_optimum,
    "solved": lambda pairs: _lost(pairs, "solved", "first_seconds"),
    "proved": lambda pairs: _lost(pairs, "proved", "seconds"),
    "gap": _worse_gap,
    "time": _slower,
    "nodes": _more_nodes,
}
