"""The Python side of a running search: its clock, its callbacks and the model's own steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hcp import _native
from hcp.model.running.kernel import Kernel
from hcp.model.running.randomness import as_the_caller
from hcp.model.running.watchdog import call_unwatched
from hcp.model.stopwatch import charged_time, this_stopwatch
from hcp.search.refinement import Refinement
from hcp.search.result import Progress

Callback = Callable[[Progress], bool | None]


@dataclass(frozen=True)
class Listeners:
    """A callback that returns True stops the search."""

    on_solution: Callback | None = None
    on_progress: Callback | None = None


class Clock:
    def __init__(self, limit: float | None) -> None:
        self._limit, self._stopwatch = limit, this_stopwatch()
        self._started = charged_time()

    @property
    def seconds(self) -> float:
        return charged_time(self._stopwatch) - self._started

    @property
    def left(self) -> float:
        return float("inf") if self._limit is None else self._limit - self.seconds

    def charge(self, seconds: float) -> None:
        self._started -= seconds


class Session:
    """The engine calls `improved`, `poll`, `refine` and `improve`, which may compile something."""

    may_break_symmetry = True

    def __init__(
        self, kernel: Kernel, run: _native.Run, clock: Clock, listeners: Listeners, improves: bool
    ) -> None:
        self.kernel, self.run, self.clock = kernel, run, clock
        self.trace: list[tuple[float, float]] = []
        self.refinement: Refinement | None = None
        self.is_asked_to_stop = False
        self._listeners, self._improves = listeners, improves

    def improved(self) -> None:
        self.announce()
        while self._improves and not self.is_over():
            best, kernel = self.run.best, self.kernel
            actions = np.array(self.run.actions, np.int64)
            better = kernel.model.call("improve", kernel.data, kernel.tables, actions)
            if better is None or not self.offer(better) or self.run.best == best:
                break
        self.set_deadline()

    def poll(self) -> None:
        """Running any Python at all here is also what lets Ctrl-C through."""
        self._tell(self._listeners.on_progress)
        self.set_deadline()

    def refine(self) -> None:
        if self.refinement:
            self.refinement.catch_up()
            self.set_deadline()

    def improve(self) -> None:
        if self.refinement:
            self.refinement.catch_up(with_tables=False)
            self.set_deadline()

    def offer(self, actions: Sequence[int] | np.ndarray) -> bool:
        best, decisions = self.run.best, np.asarray(actions, np.int64).ravel()
        is_solution = self.run.offer(decisions.clip(-1, self.kernel.actions).tolist())
        if self.run.best != best:
            self.announce()
        return is_solution

    def announce(self) -> None:
        if (objective := self.in_file_units(self.run.best)) is not None:
            self.trace.append((self.clock.seconds, objective))
            self._tell(self._listeners.on_solution)

    def set_deadline(self) -> None:
        self.run.set_time_left(self.clock.left)

    def is_over(self) -> bool:
        self.set_deadline()
        return self.run.is_over()

    def in_file_units(self, total: float | None) -> float | None:
        return None if total is None else self.kernel.model.objective(self.kernel.data, total)

    def progress(self) -> Progress:
        run, kernel = self.run, self.kernel
        return Progress(
            objective=self.in_file_units(run.best),
            bound=self.in_file_units(run.bound),
            solution=None if run.best is None else kernel.model.decode(kernel.data, run.actions),
            nodes=run.nodes,
            seconds=self.clock.seconds,
        )

    def _tell(self, callback: Callback | None) -> None:
        if callback is None:
            return
        progress = self.progress()
        with as_the_caller():
            answer = call_unwatched(callback, progress)
        if isinstance(answer, bool | np.bool_) and answer:
            self.is_asked_to_stop = True
            self.run.stop()
