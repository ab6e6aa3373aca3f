"""What the hub and a worker say to each other. They speak in turn: orders, and then a report.

Costs are the engine's keys, lower being better, and solutions are the model's actions.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hcp.search.result import Part, Result

# The first decisions' places in the guide's order, their actions, and a bound.
Subproblem = tuple[list[int], list[int], int]

MOST_PREDICTIONS = 2**14  # numbers in a message


@dataclass(frozen=True)
class Orders:
    solution: list[int] | None = None
    pass_number: int = 0
    subproblems: Sequence[Subproblem] = ()
    wanted: int = 0  # about how many subproblems to give back
    predictions: Sequence[np.ndarray] = ()
    must_stop: bool = False


@dataclass(frozen=True)
class Account:
    """What has become of all the subproblems that a worker was sent in a pass."""

    pass_number: int
    held: Sequence[Subproblem]
    given: Sequence[Subproblem]
    cut_bound: int  # of what the pass has left out of the others
    has_news: bool = False  # the learned guide has improved


@dataclass(frozen=True)
class Report:
    """Its bound and its account hold only together with its solution."""

    solution: list[int] | None  # unless the hub knows it already
    finder: Part
    bound: int  # of the whole problem
    nodes: int
    account: Account | None
    predictions: np.ndarray | None
    result: Result | None  # once its search has ended


@dataclass(frozen=True)
class Compiling:
    """In place of a report, which is still owed."""

    seconds: float
