"""Doing a plan's runs on as many workers as the cluster holds, whatever happens to them."""

import time
from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import dataclass, field

import numpy as np
import ray
from ray.actor import ActorHandle
from ray.exceptions import RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from hcp.cluster.actors import one_core_actor
from hcp.cluster.growth import Say, cluster_cores, is_private
from hcp.harness.results.machine import Machine
from hcp.harness.results.rows import Row, failure_of, fault_columns, with_attempts
from hcp.harness.running.backlog import backlogs_by_cores
from hcp.harness.running.post_mortem import Finding, post_mortem, with_culprit
from hcp.harness.running.sharing import Reusable, Shelf
from hcp.harness.running.worker import Greeting, Outcome, Worker
from hcp.harness.suite.plan import Plan, Run

POLL_SECONDS = 0.25
CENSUS_SECONDS = 2.0
MOST_FAILED_STARTS = 3
# How often a run is tried when its worker is killed from outside, or its node is lost.
ATTEMPTS = {"crash": 2, "node_lost": 4}
_POST_MORTEM = ray.remote(num_cpus=0, max_retries=0)(post_mortem)


@dataclass(eq=False)
class _Member:
    actor: ActorHandle
    cores: int
    greeting: Greeting | None = None  # None until it has found a core and started
    batch: list[Run] = field(default_factory=list)


class Pool:
    def __init__(
        self,
        plan: Plan,
        numbers: np.ndarray,
        most_workers: int | None,
        failures: dict[int, list[str]],
        say: Say,
    ) -> None:
        """`failures` are those of earlier benches, by the hash of their run."""
        self.machines: dict[str, Machine] = {}  # by public name
        self._plan, self._most_workers = plan, most_workers
        self._shelf = Shelf(plan, numbers)
        self._backlogs = backlogs_by_cores(plan, numbers, say)
        self._solvers = ray.put({key: bound.solver for key, bound in plan.bindings.items()})
        self._awaited: dict[
            ray.ObjectRef, tuple[_Member, Callable[[_Member, ray.ObjectRef], None]]
        ] = {}
        self._node_names: dict[str, str] = {}
        self._attempts: Counter[tuple[int, str]] = Counter()
        self._failures = failures
        self._failed_starts = 0
        self._next_census = 0.0
        self._rows: list[Row] = []
        self._unrecorded = len(numbers)

    def rows(self) -> Generator[list[Row], None, None]:
        """Yield what has finished, often nothing, several times a second. Close it to stop."""
        try:
            while self._unrecorded:
                self._grow()
                for reference in self._arrivals():
                    member, handle = self._awaited.pop(reference)
                    handle(member, reference)
                rows, self._rows = self._rows, []
                yield rows
        finally:
            for member, _ in self._awaited.values():
                ray.kill(member.actor)

    def _arrivals(self) -> list[ray.ObjectRef]:
        references = list(self._awaited)
        if not references:
            time.sleep(POLL_SECONDS)
            return []
        ready, others = ray.wait(references, timeout=POLL_SECONDS)
        if ready and others:
            ready += ray.wait(others, num_returns=len(others), timeout=0)[0]
        return list(ready)

    def _grow(self) -> None:
        """Workers beyond the cluster's cores wait for a node, and make an autoscaler add one."""
        if time.monotonic() < self._next_census:
            return
        self._next_census = time.monotonic() + CENSUS_SECONDS * 2**self._failed_starts
        # The widest runs go first, since narrow ones fill the gaps that they leave at the end.
        cores = max((cores for cores, backlog in self._backlogs.items() if backlog), default=0)
        if not cores:
            return
        self._dismiss_idle()
        most = self._most_workers or max(1, (1 if is_private() else 2) * cluster_cores() // cores)
        peers = [member for member, _ in self._awaited.values() if member.cores == cores]
        room = most - (len(self._awaited) if self._most_workers else len(peers))
        starting = sum(member.greeting is None for member in peers)
        for _ in range(min(room, len(self._backlogs[cores]) - starting)):
            member = _Member(one_core_actor(Worker, self._solvers, cores=cores), cores)
            self._awaited[member.actor.greet.remote()] = member, self._welcome

    def _dismiss_idle(self) -> None:
        """Workers that have yet to start, and whose runs others have taken."""
        for reference, (member, _) in list(self._awaited.items()):
            if member.greeting is None and not self._backlogs[member.cores]:
                ray.kill(member.actor)
                del self._awaited[reference]

    def _welcome(self, member: _Member, reference: ray.ObjectRef) -> None:
        try:
            member.greeting = greeting = ray.get(reference)
        except RayError as error:
            self._failed_starts = min(self._failed_starts + 1, MOST_FAILED_STARTS)
            any_at_work = any(other.greeting for other, _ in self._awaited.values())
            if self._failed_starts == MOST_FAILED_STARTS and not any_at_work:
                cause = str(error).strip().splitlines()[-1]
                raise RuntimeError(f"no worker can start on this cluster: {cause}") from None
            return
        self._failed_starts = 0
        name = self._node_names.setdefault(greeting.node, f"node-{len(self._node_names) + 1}")
        self.machines[name] = greeting.machine
        self._employ(member)

    def _employ(self, member: _Member) -> None:
        if not (backlog := self._backlogs[member.cores]):
            ray.kill(member.actor)
            self._next_census = 0.0
            return
        member.batch = backlog.take(len(self._awaited) + 1)
        tasks, instances = self._shelf.pack(member.batch)
        self._awaited[member.actor.run.remote(tasks, *instances)] = member, self._collect

    def _collect(self, member: _Member, reference: ray.ObjectRef) -> None:
        try:
            outcomes: list[Outcome] = ray.get(reference)
        except RayError:
            self._examine(member)
            return
        backlog = self._backlogs[member.cores]
        backlog.give_back(member.batch[len(outcomes) :])
        for run, outcome in zip(member.batch, outcomes, strict=False):
            backlog.learn(run, outcome.seconds)
            self._record(member, run, outcome.columns, outcome.left)
        self._employ(member)

    def _examine(self, member: _Member) -> None:
        assert member.greeting is not None
        ray.kill(member.actor)
        its_node = NodeAffinitySchedulingStrategy(member.greeting.node, soft=False)
        task = _POST_MORTEM.options(scheduling_strategy=its_node)
        self._awaited[task.remote(member.greeting.notice)] = member, self._judge

    def _judge(self, member: _Member, reference: ray.ObjectRef) -> None:
        """Blame one run of a dead worker's batch, and do the others again."""
        try:
            finding: Finding = ray.get(reference)
        except RayError:
            finding = Finding(None, fault_columns("node_lost", "its node was lost"), False)
        blamed = next((run for run in member.batch if run.number == finding.run), member.batch[0])
        columns = with_culprit(finding, blamed.binding.solver)
        fault = str(columns["stop_reason"])
        self._attempts[blamed.number, fault] += 1
        if finding.is_certain or self._attempts[blamed.number, fault] >= ATTEMPTS[fault]:
            self._record(member, blamed, columns, {})
            member.batch.remove(blamed)
        else:
            self._failures_of(blamed).append(failure_of(columns))
        self._backlogs[member.cores].give_back(member.batch)
        self._next_census = 0.0

    def _failures_of(self, run: Run) -> list[str]:
        return self._failures.setdefault(int(self._plan.hashes[run.number]), [])

    def _record(self, member: _Member, run: Run, columns: Row, left: Reusable) -> None:
        assert member.greeting is not None
        host = self._node_names[member.greeting.node]
        columns = with_attempts(columns, self._failures.pop(int(self._plan.hashes[run.number]), []))
        self._rows.append(columns | self._plan.columns(run) | {"host": host, "cores": member.cores})
        self._shelf.finish(run, left)
        self._unrecorded -= 1
