"""What a baseline is given, and what it answers."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict

from hcp.model.definition import Model
from hcp.search.options import Options
from hcp.search.result import Result, StopReason


class Keys(BaseModel):
    """The base of a baseline's `Parameters`: its own keys in a suite."""

    model_config = ConfigDict(extra="forbid", frozen=True)


@dataclass
class Job:
    """One run. Its clock starts now, so building the solver's model counts."""

    model: Model
    instance: Any  # this and `parameters` are of the classes that the formulation names
    options: Options
    settings: Mapping[str, object]
    parameters: Any
    folder: Path  # that paths in the parameters are relative to
    trace: list[tuple[float, float]] = field(default_factory=list)
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float | None:
        limit = self.options.time_limit
        return None if limit is None else max(limit - self.seconds, 0.0)

    @property
    def seed(self) -> int:
        """The seed, within the 32 bits that solvers accept."""
        return self.options.seed % (2**31 - 1)

    def restart_clock(self, seconds: float = 0.0) -> None:
        self.started = time.perf_counter() - seconds

    def record(self, objective: float, seconds: float | None = None) -> bool:
        """Add a solution's objective to the trace, if it is the best so far."""
        sign = 1 if self.model.minimise else -1
        is_best = not self.trace or sign * objective < sign * self.trace[-1][1]
        if is_best:
            self.trace.append((self.seconds if seconds is None else seconds, objective))
        return is_best


class Usage(NamedTuple):
    """Of an outside program, with all that it started."""

    cpu_seconds: float
    largest_process: int  # bytes resident


class Crash(RuntimeError):
    """An outside program failed. The fault is its own, so no line of hcp is named."""

    def __init__(self, message: str, usage: Usage | None = None) -> None:
        super().__init__(message)
        self.usage = usage


@dataclass(frozen=True, kw_only=True)
class BaselineResult(Result):
    usage: Usage | None = None
    unread_lines: int = 0


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A solver's claims, in the file's rows and units, before the checker has seen them."""

    solution: list[int] | None = None
    objective: float | None = None  # None where the solver only knows it roughly
    bound: float | None = None
    proved: bool = False  # optimal, or infeasible without a solution
    nodes: int = 0
    stop_reason: StopReason = "finished"
    ending: str = "the solver stopped by itself"  # why, if it has time left and no proof
    notes: tuple[str, ...] = ()
    usage: Usage | None = None
    unread_lines: int = 0
