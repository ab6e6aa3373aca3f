"""What each run is worth: whether it solved and proved, its gap, and the time it is charged."""

from typing import TypeVar

import numpy as np
import pandas as pd

ROUNDING = 1e-9  # relative; what summing the same numbers in another order can do
PROOF_TOLERANCE = 0.05  # seconds past a time limit, as the harness allows
_CUT_SHORT = ("time_limit", "memory_limit", "interrupted")
_Values = TypeVar("_Values", np.ndarray, pd.Series)


def score(runs: pd.DataFrame) -> pd.DataFrame:
    """Add the columns that every table is made from.

    `sign` turns an objective into a cost. `found` is the best checked objective of any run on the
    instance, and `reference` the better of that and the table's `best_known`.
    """
    runs = _without_late_proofs(runs).assign(sign=np.where(runs["sense"] == "max", -1.0, 1.0))
    runs["failed"] = (runs["status"] == "error") | ~runs["checked"]
    runs["solved"] = ~runs["failed"] & runs["objective"].notna()
    runs["found"] = _best_of_instance(runs, runs["objective"].where(runs["solved"]))
    runs["best_known"] = _best_of_instance(runs, runs["best_known"])
    runs["known_within"] = _half_a_last_place(runs["best_known"].to_numpy())
    table_wins = runs["sign"] * (runs["found"] - runs["best_known"]) > runs["known_within"]
    runs["reference"] = runs["found"].mask(table_wins | runs["found"].isna(), runs["best_known"])
    runs["gap"] = gap(runs["objective"], runs["reference"], runs["sign"])
    runs["gap"] = runs["gap"].where(runs["solved"])
    runs["claims_proof"] = ~runs["failed"] & runs["status"].isin(["optimal", "infeasible"])
    runs["refuted"] = runs["claims_proof"] & (
        beats(runs["found"], runs["objective"], runs["sign"])
        | ((runs["status"] == "infeasible") & runs["found"].notna())
    )
    runs["proved"] = runs["claims_proof"] & ~runs["refuted"]
    cut_short = runs["stop_reason"].isin(_CUT_SHORT) & ~runs["claims_proof"]
    at_limit = (runs["seconds"] >= runs["time_limit"]) & ~runs["claims_proof"]
    runs["completed"] = ~(runs["failed"] | runs["refuted"] | cut_short | at_limit)
    is_stopped = runs["failed"] | runs["stop_reason"].isin(["memory_limit", "interrupted"])
    runs["timed_out"] = ~(runs["completed"] | runs["refuted"] | is_stopped)
    slowest = runs.groupby("case")["seconds"].transform("max")
    runs["charged"] = runs["seconds"].where(runs["completed"], runs["time_limit"].fillna(slowest))
    return runs


def _without_late_proofs(runs: pd.DataFrame) -> pd.DataFrame:
    """Stored results may hold some."""
    late = runs["seconds"] > runs["time_limit"] + PROOF_TOLERANCE
    late &= runs["status"].isin(["optimal", "infeasible"])
    unproved = runs["status"].replace({"optimal": "feasible", "infeasible": "unknown"})
    return runs.assign(
        status=runs["status"].mask(late, unproved),
        stop_reason=runs["stop_reason"].mask(late, "time_limit"),
        bound=runs["bound"].mask(late),
    )


def beats(first: _Values, second: _Values, sign: _Values, rounding: float = ROUNDING) -> _Values:
    """Whether `first` is the better objective. Whole numbers are compared exactly."""
    whole = (first == np.round(first)) & (second == np.round(second))
    slack = np.where(whole, 0, rounding * np.maximum(abs(first), abs(second)) + 1e-12)
    return sign * (second - first) > slack


def gap(objective: pd.Series, reference: pd.Series, sign: pd.Series) -> pd.Series:
    """As a share of the reference; anything worse than a reference of 0 is 100% away."""
    scale = abs(reference).where(reference != 0, abs(objective))
    return (abs(objective - reference) / scale).where(beats(reference, objective, sign), 0.0)


def _best_of_instance(runs: pd.DataFrame, objectives: pd.Series) -> pd.Series:
    return runs["sign"] * (runs["sign"] * objectives).groupby(runs["question"]).transform("min")


def _half_a_last_place(values: np.ndarray) -> np.ndarray:
    """How far a tabled value may be from the true one, taking it to have at least two decimals."""
    places = np.full(len(values), 12)
    for shown in range(11, 1, -1):
        places[np.round(values, shown) == values] = shown
    return 0.5 * 10.0**-places + ROUNDING * abs(values) * (values != np.round(values))
