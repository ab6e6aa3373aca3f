"""Two methods on the instances that both ran. Each function takes `Outcomes` of just those."""

import numpy as np

from hcp.report.figures.outcomes import Outcomes
from hcp.report.figures.statistics import SignTest, is_lower, mean

SIGNIFICANCE = 0.05
MEASURES = ("proved", "solved", "primal_gap", "time")  # the weightiest first


def costs(outcomes: Outcomes, measure: str) -> np.ndarray:
    """So that less is better."""
    return -outcomes[measure] if measure.endswith(("proved", "solved")) else outcomes[measure]


def paired_test(pair: Outcomes, measure: str) -> SignTest:
    """`lower` counts the instances where the first method is better beyond the clock's noise."""
    return SignTest(*_wins(pair, measure).sum(axis=0).tolist())


def result_test(pair: Outcomes) -> SignTest:
    """A win is a better solution, or an equally good one with the only proof."""
    gaps = pair["primal_gap"]
    is_no_worse = ~is_lower(gaps[:, ::-1], gaps)
    wins = _wins(pair, "primal_gap") | (is_no_worse & _wins(pair, "proved"))
    return SignTest(*wins.sum(axis=0).tolist())


def deciding_measure(pair: Outcomes) -> str | None:
    """That by which the first method is clearly ahead, with none weightier against it."""
    for measure in MEASURES:
        test = paired_test(pair, measure)
        if test.lower < test.higher:
            return None
        if test.p < SIGNIFICANCE:
            ours, theirs = mean(costs(pair, measure))
            return measure if measure == "time" or ours < theirs else None
    return None


def _wins(pair: Outcomes, measure: str) -> np.ndarray:
    return is_lower(costs(pair, f"sure_{measure}"), costs(pair, measure)[:, ::-1])
