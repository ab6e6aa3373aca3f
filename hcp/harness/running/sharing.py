"""What runs on one instance share through Ray's object store.

The driver owns every object, so that none is lost with a worker or its node. Workers on a node
read the arrays in place.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

import ray

from hcp.harness.suite.methods import Solver
from hcp.harness.suite.plan import Plan, Run
from hcp.model.stopwatch import charged_time
from hcp.search.reuse import Arrays

Key = tuple[str, ...]
Reusable = dict[Key, tuple[Arrays, float]]  # each with the seconds that it took


class Task(NamedTuple):
    number: int
    solver: tuple[str, str]  # set and method
    seed: int
    instance: int  # its place among those sent with the batch
    # What earlier runs on the instance left. None where no other run could use this one's work.
    reusable: dict[Key, ray.ObjectRef] | None


class Shelf:
    """The driver's side: an instance's objects stay until its last run has been recorded."""

    def __init__(self, plan: Plan, numbers: Iterable[int]) -> None:
        self._plan = plan
        self._runs_left = Counter(plan.run(number).entry.offset for number in numbers)
        self._instances: dict[int, ray.ObjectRef] = {}
        self._reusable: dict[int, dict[Key, ray.ObjectRef]] = {}

    def pack(self, batch: list[Run]) -> tuple[list[Task], list[ray.ObjectRef]]:
        places: dict[int, int] = {}
        tasks = [self._task(run, places.setdefault(run.entry.offset, len(places))) for run in batch]
        return tasks, [self._instances[slot] for slot in places]

    def _task(self, run: Run, place: int) -> Task:
        slot = run.entry.offset
        if slot not in self._instances:
            self._instances[slot] = ray.put(self._plan.spool.read(run.entry))
            self._reusable[slot] = {}
        reusable = self._reusable[slot]
        is_alone = self._runs_left[slot] == 1 and not reusable
        solver = run.entry.set, run.binding.solver.name
        return Task(run.number, solver, run.seed, place, None if is_alone else reusable)

    def finish(self, run: Run, left: Reusable) -> None:
        slot = run.entry.offset
        self._runs_left[slot] -= 1
        if self._runs_left[slot]:
            self._reusable[slot].update({key: ray.put(value) for key, value in left.items()})
        else:
            del self._runs_left[slot], self._instances[slot], self._reusable[slot]


class SharedWork:
    """The worker's side, for one run. `nearby` is what its batch has left on the same instance."""

    def __init__(self, task: Task, solver: Solver, nearby: Reusable) -> None:
        self.hits = 0
        self.left: Reusable = {}
        self._task, self._solver, self._nearby = task, solver, nearby

    def encoding(self, compute: Callable[[], Arrays]) -> tuple[Arrays, float]:
        started = charged_time()
        if found := self._find("encoding"):
            arrays, cost = found
            fetching = charged_time() - started  # already on the run's clock
            return arrays, cost - fetching if self._solver.limits.charge_reuse else 0.0
        arrays = compute()
        self._leave("encoding", lambda: (arrays, charged_time() - started))
        return arrays, 0.0

    def predictions(self) -> Arrays | None:
        found = self._find("predictions") if self._solver.limits.share_predictions else None
        return found[0] if found else None

    def keep_predictions(self, export: Callable[[], Arrays]) -> None:
        if self._solver.limits.share_predictions:
            self._leave("predictions", lambda: (export(), 0.0))

    def _key(self, kind: str) -> Key:
        solver = self._solver
        return kind, str(solver.policy_hash), repr(sorted(solver.settings.items()))

    def _find(self, kind: str) -> tuple[Arrays, float] | None:
        key, stored = self._key(kind), self._task.reusable or {}
        if key not in self._nearby and key not in stored:
            return None
        self.hits += 1
        return self._nearby[key] if key in self._nearby else ray.get(stored[key])

    def _leave(self, kind: str, make: Callable[[], tuple[Arrays, float]]) -> None:
        if self._task.reusable is not None:
            self.left[self._key(kind)] = self._nearby[self._key(kind)] = make()
