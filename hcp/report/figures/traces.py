"""What the improvements of each run say: its primal gap, over time and in all."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hcp.report.figures.noise import slowed
from hcp.report.figures.scoring import beats


def primal_gap(objective: np.ndarray, reference: np.ndarray, sign: np.ndarray) -> np.ndarray:
    """From 0 to 1: the distance over the larger magnitude of the two. No solution is 1."""
    with np.errstate(invalid="ignore"):
        shares = abs(objective - reference) / np.maximum(abs(objective), abs(reference))
    gaps = np.where(beats(reference, objective, sign), np.minimum(shares, 1), 0)
    return np.where(np.isnan(objective), 1.0, gaps)


def follow_traces(runs: pd.DataFrame, lists: pa.Table) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The runs with their primal and sure figures, and the `events` that change a primal gap.

    An event is an improvement or the end of a run. It has the position of its `run`, its
    `seconds`, and what it adds to the run's `gap`, which starts at 1, and to its `proved`.
    """
    steps = _improvements(runs, lists)
    objective, limit = runs["objective"].where(runs["solved"]), runs["time_limit"].fillna(np.inf)
    is_late = slowed(steps["seconds"]) > limit.to_numpy()[steps["run"]]
    in_time = steps[~is_late].drop_duplicates("run", keep="last").set_index("run")["objective"]
    sure = objective.mask(runs.index.isin(steps["run"][is_late]), in_time.reindex(runs.index))
    sure_proved = runs["proved"] & (slowed(runs["seconds"]) <= limit)
    runs = runs.assign(
        primal_gap=_final_gap(runs, objective, runs["proved"]),
        sure_objective=sure,
        sure_proved=sure_proved,
        sure_primal_gap=_final_gap(runs, sure, sure_proved),
    )
    events = _events(runs, steps)
    return runs.assign(
        primal_integral=_integral(runs, events, events["seconds"]),
        sure_primal_integral=_integral(runs, events, slowed(events["seconds"])),
    ), events


def _improvements(runs: pd.DataFrame, lists: pa.Table) -> pd.DataFrame:
    """Those of the runs whose solution stands, none of them after its run's end."""
    run = pc.list_parent_indices(lists["trace_seconds"]).to_numpy()
    seconds, objective = (
        pc.list_flatten(lists[name]).to_numpy() for name in ("trace_seconds", "trace_objectives")
    )
    seconds = np.fmin(seconds, runs["seconds"].to_numpy()[run])
    steps = pd.DataFrame({"run": run, "seconds": seconds, "objective": objective})
    return steps[runs["solved"].to_numpy()[run]]


def _final_gap(runs: pd.DataFrame, objective: pd.Series, proved: pd.Series) -> np.ndarray:
    """A proof that there is no solution leaves no gap."""
    gaps = primal_gap(objective.to_numpy(), runs["reference"].to_numpy(), runs["sign"].to_numpy())
    return np.where(proved & objective.isna(), 0.0, gaps)


def _events(runs: pd.DataFrame, steps: pd.DataFrame) -> pd.DataFrame:
    reference, sign, final = (
        runs[name].to_numpy()[steps["run"]] for name in ("reference", "sign", "primal_gap")
    )
    gaps = np.maximum(primal_gap(steps["objective"].to_numpy(), reference, sign), final)
    ends = runs[["seconds"]].assign(run=runs.index, gap=runs["primal_gap"], proved=runs["proved"])
    events = pd.concat([steps[["run", "seconds"]].assign(gap=gaps, proved=False), ends])
    events = events.sort_values("run", kind="stable", ignore_index=True)
    is_first = events["run"] != events["run"].shift()
    return events.assign(gap=events["gap"] - events["gap"].shift().mask(is_first, 1.0))


def _integral(runs: pd.DataFrame, events: pd.DataFrame, seconds: pd.Series) -> np.ndarray:
    """The mean primal gap up to the instance's shortest time limit, which all its runs had."""
    limits = runs.groupby("case")["time_limit"].transform("min")
    horizon = limits.where(limits > 0).to_numpy()[events["run"]]
    rest = np.maximum(0, 1 - seconds.to_numpy() / horizon)
    return np.maximum(0, 1 + np.bincount(events["run"], events["gap"] * rest, len(runs)))
