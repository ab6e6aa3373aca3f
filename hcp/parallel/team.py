"""The actors of a parallel solve, which may come late, or be lost and replaced."""

import time
from dataclasses import dataclass
from typing import TypeVar

import ray
from ray.actor import ActorHandle
from ray.exceptions import RayError, RayTaskError

from hcp.cluster.actors import one_core_actor
from hcp.errors import InputError
from hcp.parallel.problem import Problem
from hcp.parallel.roles import Host
from hcp.parallel.searcher import Searcher
from hcp.search.options import Options

PATIENCE = 30.0  # seconds to wait for more workers once the first is ready, or for a replacement
_Answer = TypeVar("_Answer")


@dataclass(frozen=True, eq=False)
class Member:
    actor: ActorHandle
    host: Host


class Team:
    def __init__(self, problem: Problem, options: Options, size: int) -> None:
        self.size, self.lost, self.most_members = size, 0, 0
        self.members: list[Member] = []  # those that have found their cores and loaded the model
        self._problem, self._options = ray.put(problem), options
        # A worker that asked for more than any node has would never start.
        largest = max(int(node["Resources"].get("CPU", 0)) for node in ray.nodes() if node["Alive"])
        self._cores = min(options.threads, largest or options.threads)
        self._starting: dict[ray.ObjectRef, ActorHandle] = {}
        self._retries = 2 * size
        for _ in range(size):
            self._start_one()

    def assemble(self) -> None:
        """Wait for as many as the cluster has room for."""
        while not self.members:
            if not self._starting:
                raise RuntimeError("no worker could start on this cluster")
            self.admit(None)
        fitting = min(self.size, ray.cluster_resources().get("CPU", 0) // self._cores)
        deadline = time.monotonic() + PATIENCE
        while len(self.members) < fitting and self._starting and time.monotonic() < deadline:
            self.admit(1)

    def admit(self, timeout: float | None) -> None:
        """Take in one that has become ready."""
        for reference in ray.wait(list(self._starting), timeout=timeout)[0]:
            actor = self._starting.pop(reference)
            if host := fetch(reference):
                self.members.append(Member(actor, host))
            elif self._retries > 0:  # Ray may place one on a node that it does not yet know is lost
                self._retries -= 1
                self._start_one()
        self.most_members = max(self.most_members, len(self.members))

    @property
    def expects_more(self) -> bool:
        return bool(self._starting)

    def dismiss(self, member: Member) -> None:
        self.members.remove(member)
        ray.kill(member.actor)

    def replace(self, member: Member) -> None:
        """Only so many times, since a model that crashes would end each new one too."""
        self.dismiss(member)
        self.lost += 1
        if self.lost <= self.size:
            self._start_one()

    def disband(self) -> None:
        for actor in (*self._starting.values(), *(member.actor for member in self.members)):
            ray.kill(actor)

    def notes(self) -> list[str]:
        notes = []
        if self.most_members < self.size:
            notes.append(f"only {self.most_members} of {self.size} workers started")
        if self.lost:
            were = "1 worker was" if self.lost == 1 else f"{self.lost} workers were"
            notes.append(f"{were} lost, and nothing left unfinished there was counted as done")
        return notes

    def _start_one(self) -> None:
        actor = one_core_actor(Searcher, self._problem, cores=self._cores)
        self._starting[actor.rehearse.remote(self._options)] = actor


def fetch(reference: "ray.ObjectRef[_Answer]") -> _Answer | None:
    """None if the worker, or its node, is gone."""
    try:
        return ray.get(reference)
    except RayTaskError as error:
        if isinstance(error.cause, InputError):
            raise error.cause from None
        raise
    except RayError:
        return None
