"""What each figure means, in the words of the notes under the tables."""

from hcp.report import wording
from hcp.report.figures import noise
from hcp.report.figures.statistics import NODE_SHIFT, RESAMPLES, TIME_SHIFT

COUNTS = "Solved: a solution passed the checker. Proved: optimal, or infeasible, and not refuted."
AT_BEST = "At best: it reached the best known value."
SHARED_GAP = (
    "Shared gap: the mean distance from the best known value, as a share of that value, on the "
    "instances solved by every method that solved any."
)
PRIMAL_GAP = (
    "Primal gap: the distance from the best known value, as a share of the larger of the two, and "
    "100% without a solution."
)
PRIMAL_INTEGRAL = (
    "Primal integral: the area under the primal gap up to the instance's shortest time limit, "
    "divided by that limit. It is low where good solutions come early."
)
CHARGED_TIME = (
    f"Charged time: the geometric mean, shifted by {wording.duration(TIME_SHIFT)}, with a run that "
    "failed or was cut short counted as its time limit; ≥ marks a mean that holds time-outs."
)
FINISH_TIME = (
    "Finish time: the arithmetic mean on the instances finished by every method that finished "
    "any, whose number stands under the title. A run finishes by itself or at a node limit; t.o. "
    "means that none did."
)
NODES = (
    f"Nodes: the geometric mean, shifted by {NODE_SHIFT:.0f}, on the instances where no method "
    "failed. Different solvers count different things."
)
INTERVALS = (
    f"Ranges are 95% bootstrap intervals over instances ({RESAMPLES:,} resamples). Seeds are "
    "averaged within an instance first."
)
BOLD = (
    "Bold is best; in time, among the methods with the most proofs, and to within "
    f"{noise.IN_WORDS}."
)
