"""What a search answers, and the one vocabulary for it."""

from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal[
    "finished",  # the search was complete, or a baseline ended by itself
    "time_limit",
    "node_limit",
    "memory_limit",
    "search_limit",  # a dive, a fixed beam width, or a cap on discrepancies or restarts
    "interrupted",
    "stopped",  # a callback asked for it
]
Part = Literal[
    "search",  # the complete search: a beam, or a tree on Gecode
    "learning",
    "moves",
    "neighbourhoods",
    "outside",  # the model's own hooks, a starting solution, or another worker
]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best solution found, and what is known about it."""

    status: Status  # "optimal", "feasible", "infeasible" or "unknown"
    objective: float | None = None  # the value of the solution; None without one
    bound: float | None = None  # no solution is better than this; None if nothing is known
    solution: list[int] | None = None  # the actions, or the model's own form; rows count from 0
    nodes: int = 0  # the states expanded and the moves tried
    seconds: float = 0.0  # the time taken, without reading the file or compiling the model
    stop_reason: StopReason = "finished"  # why the search ended, such as "time_limit"
    checked: bool | None = None  # whether the checker agreed; None without a solution
    trace: tuple[tuple[float, float], ...] = ()  # (seconds, objective) at each improvement
    found_by: Part | None = None  # the part of the search that found the solution
    # the work of each part, in counted units of about a nanosecond
    work: dict[Part, int] = field(default_factory=dict, hash=False)
    cache_hits: int = 0  # how often a policy's prediction was found in its cache
    cache_lookups: int = 0  # how often one was looked for
    notes: tuple[str, ...] = ()  # what was assumed or rounded, and why there is no solution

    @property
    def gap(self) -> float | None:
        """The distance from objective to bound, as a share of the larger of the two."""
        return relative_gap(self.objective, self.bound)

    def as_dict(self) -> dict[str, Any]:
        """The fields that `hcp solve --json` prints."""
        names = ["status", "objective", "bound", "solution", "nodes", "seconds", "stop_reason"]
        names += ["found_by", "work"]
        return {name: getattr(self, name) for name in names} | {"notes": list(self.notes)}


@dataclass(frozen=True, kw_only=True)
class Progress:
    """What a running search knows so far."""

    objective: float | None  # the value of the best solution so far; None without one
    bound: float | None  # no solution is better than this; None if nothing is known
    solution: list[int] | None  # the best solution so far
    nodes: int  # the states expanded and the moves tried so far
    seconds: float  # the time taken so far

    @property
    def gap(self) -> float | None:
        """The distance from objective to bound, as a share of the larger of the two."""
        return relative_gap(self.objective, self.bound)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return 0.0 if objective == bound else abs(objective - bound) / max(abs(objective), abs(bound))
