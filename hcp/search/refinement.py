"""The hooks that work in slices beside a search: what they see of it, and their shares of work.

A hook whose gains can be seen gets no work on an easy instance, most of the work while it gains,
and little once it stalls. Any other gets as much as the search. Work is counted, so runs repeat.
"""

import math
from bisect import bisect
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from hcp import _native
from hcp.model.faults import call_hook
from hcp.model.protocols import Tables
from hcp.model.running.kernel import Kernel
from hcp.model.search import improves_in_slices

PATIENCE = 5_000_000  # a search that ends within this much work is easy
WARM_UP = 25_000_000  # the search's work by which the hooks have their full shares
USUAL_ACTIONS = 100  # beyond, a state costs that much more than the search counts
# Work for each unit of the search's, whose count leaves out the look-ups in tables.
REFINING_SHARE, IMPROVING_SHARE, STALLED_SHARE = 16.0, 6.0, 1.5
MID_PASS_SHARE = 3.0
RECENT, RECENT_GAIN = 10, 0.95
GRACE, HALF_GAIN = 300_000_000, 0.7


class Host(Protocol):
    kernel: Kernel
    run: _native.Run

    def offer(self, actions: Sequence[int] | np.ndarray) -> bool: ...

    def is_over(self) -> bool: ...


class SearchView:
    """The `hcp.model.search.Search` of a session."""

    def __init__(self, session: Host, seed: int, constrained: bool, memory: int) -> None:
        self._session = session
        self.seed, self.constrained, self.memory = seed, constrained, memory
        self.reported_gap: float | None = None  # in the slice that is running

    @property
    def best(self) -> float | None:
        return self._session.run.best

    @property
    def actions(self) -> np.ndarray | None:
        actions = self._session.run.actions  # none yet, where the search only has a cutoff
        has_actions = self.best is not None and (actions or not self._session.kernel.stages)
        return np.array(actions, np.int64) if has_actions else None

    @property
    def work(self) -> int:
        return self._session.run.work

    def publish(self, tables: Tables) -> None:
        self._session.kernel.use_tables(tables)

    def offer(self, actions: Sequence[int] | np.ndarray) -> bool:
        """Whether it is a solution that meets the side constraints."""
        return self._session.offer(actions)

    def prove(self, bound: float) -> None:
        self._session.run.prove(bound)

    def report_gap(self, gap: float) -> None:
        self.reported_gap = float(gap)


class _Task:
    """A generator hook and its account. `share` is None while its gains cannot be seen."""

    share: float | None = None

    def __init__(self, slices: Iterator[int | None]) -> None:
        self.slices = slices
        self.work = 0
        self.due = 0.0  # the search's work that pays for the hook's
        self.is_gaining = True

    def review(self, view: SearchView, best_before: float | None) -> None:
        """Judge the slice that has just run."""
        raise NotImplementedError


class _Refining(_Task):
    """Gaining: the last few reports narrowed the gap, and the later half of the work much."""

    def __init__(self, slices: Iterator[int | None]) -> None:
        super().__init__(slices)
        self._gaps: list[tuple[int, float]] = []  # the work so far, and the gap

    def review(self, view: SearchView, best_before: float | None) -> None:
        if (gap := view.reported_gap) is None:
            return
        self.share, gaps = REFINING_SHARE, self._gaps
        if math.isfinite(gap):
            gaps.append((self.work, gap))
            halfway = max(bisect(gaps, (self.work // 2,)) - 1, 0)
            is_slow = self.work > GRACE and gap > HALF_GAIN * gaps[halfway][1]
            is_stuck = len(gaps) > RECENT and gap > RECENT_GAIN * gaps[-RECENT][1]
            self.is_gaining = not (is_slow or is_stuck)


class _Improving(_Task):
    """Gaining: there is no solution yet, or the later half of its work found a better one."""

    share = IMPROVING_SHARE
    _work_at_last_gain = 0

    def review(self, view: SearchView, best_before: float | None) -> None:
        if view.best != best_before:
            self._work_at_last_gain = self.work
        self.is_gaining = view.best is None or self.work <= 2 * self._work_at_last_gain


class Refinement:
    def __init__(self, session: Host, view: SearchView) -> None:
        self._session, self._view = session, view
        kernel, model = session.kernel, session.kernel.model
        self._scale = max(1.0, kernel.actions / USUAL_ACTIONS)
        self._tasks: list[_Task] = []
        if model.has("refine"):
            self._tasks.append(_Refining(model.call("refine", kernel.data, kernel.tables, view)))
        if improves_in_slices(model) and not view.constrained:
            self._tasks.append(_Improving(model.call("improve", kernel.data, kernel.tables, view)))

    def catch_up(self, with_tables: bool = True) -> None:
        """Resume the hook that is furthest behind, until each has had its share or is waiting."""
        tasks = [task for task in self._tasks if with_tables or isinstance(task, _Improving)]
        while (owed := list(filter(self._is_owed, tasks))) and not self._session.is_over():
            task = min(owed, key=lambda task: task.due)
            if not with_tables and self._holds_up_refine(task):
                return
            if not self._resume(task):
                tasks.remove(task)

    def _holds_up_refine(self, task: _Task) -> bool:
        """`refine` waits for the pass to end, so within one a full share would starve the bound."""
        view, has_refine = self._view, len(self._tasks) > 1
        return has_refine and view.best is not None and task.work > MID_PASS_SHARE * view.work

    def _is_owed(self, task: _Task) -> bool:
        work = self._view.work
        return task.due < work and (task.share is None or self._scale * work >= PATIENCE)

    def _resume(self, task: _Task) -> bool:
        """Whether it worked, rather than waited or ended."""
        view, best = self._view, self._view.best
        view.reported_gap = None
        counted = call_hook(next, task.slices, None)
        work = 0 if counted is None else max(int(counted), 1)
        task.work += work
        self._session.run.count_hooks(work)
        task.review(view, best)
        task.due += work / self._share(task)
        return counted is not None

    def _share(self, task: _Task) -> float:
        if task.share is None:
            return 1.0
        warmth = min(1.0, self._scale * self._view.work / WARM_UP)
        return self._scale * max(STALLED_SHARE, task.share * warmth * task.is_gaining)
