"""By how much the first of two methods differs from the second, in words."""

from typing import NamedTuple

import numpy as np

from hcp.report import wording
from hcp.report.figures.noise import DELAY, slowed
from hcp.report.figures.outcomes import Outcomes
from hcp.report.figures.statistics import TIME_SHIFT, mean, shifted_geometric_mean

LEAST_SPEED_UP = 1.5  # below this, the two times say more than their ratio


class Margin(NamedTuple):
    """Both follow "it"."""

    clause: str
    headline: str  # with the rival's name


def margin(pair: Outcomes, measure: str) -> Margin | None:
    """None where a reader would see no difference."""
    if measure == "time":
        return _time(pair)
    rival, instances = wording.named(pair.methods[1]), wording.counted(len(pair), "instance")
    if measure == "primal_gap":
        ours, theirs = map(wording.percent, mean(pair[measure]))
        claim, extent = f"has a mean primal gap of {ours}", ""
    else:
        ours, theirs = map(wording.count, pair[measure].sum(axis=0))
        claim, extent = f"{measure.removesuffix('d')}s {ours}", f" of {instances}"
    if ours == theirs:
        return None
    return Margin(f"{claim} against {theirs}", f"{claim}{extent}, against {theirs} for {rival}")


def _time(pair: Outcomes) -> Margin | None:
    """A time-out bounds a time from below, so a speed-up over it is "at least".

    That is true only if the first method finished wherever the second did. If it did not, they
    are compared where both finished.
    """
    finished = pair["completed"] == 1
    is_timed = np.isclose(pair["completed"] + pair["timed_out"], 1)  # neither crash nor memory
    kept, who = finished[:, 0] & is_timed[:, 1], "it"
    if not kept.any():
        return None
    ours, theirs = shifted_geometric_mean(pair["time"][kept], TIME_SHIFT)
    if (finished[:, 1] & ~finished[:, 0]).any() or ours > theirs or not is_timed[:, 1].all():
        kept, who = finished.all(axis=1), "both"
        ours, theirs = shifted_geometric_mean(pair["time"][kept], TIME_SHIFT)
    if not max(ours, theirs) > slowed(min(ours, theirs)):
        return None
    at_least = "" if finished[kept].all() else "at least "
    rival, instances = wording.named(pair.methods[1]), wording.counted(kept.sum(), "instance")
    extent = f" on {instances}" if kept.all() else f" on the {instances} that {who} finished"
    if ours >= DELAY and theirs / ours >= LEAST_SPEED_UP:  # noise would rule a ratio to less
        clause = f"is {at_least}{wording.rounded_down(theirs / ours)} times as fast"
        headline = f"{clause} as {rival}"
    else:
        clause = f"takes {wording.duration(ours)} against {at_least}{wording.duration(theirs)}"
        headline = f"{clause} for {rival}"
    return Margin(clause + ("" if kept.all() else extent), headline + extent)
