"""One instance on many cores: different searches that share their best solution and bound."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

import ray
from ray.actor import ActorHandle
from ray.exceptions import RayError, RayTaskError

from hcp.cluster import connect
from hcp.cluster.actors import one_core_actor
from hcp.cluster.interruption import noting_interrupts
from hcp.errors import InputError
from hcp.parallel.standing import Standing
from hcp.parallel.team import Problem, Searcher, assign_roles
from hcp.search.options import Options
from hcp.search.result import Result, StopReason
from hcp.search.session import Callback

EXCHANGE_SECONDS = 0.05
PATIENCE = 30.0  # seconds to wait for more workers, once the first is ready


def solve_in_parallel(
    problem: Problem,
    options: Options,
    workers: int,
    address: str | None,
    on_solution: Callback | None,
    on_progress: Callback | None,
) -> Result:
    """The time limit holds for all together; node and memory limits are divided among them."""
    if options.search == "greedy":
        result = problem.solve(options, on_progress=on_progress, on_solution=on_solution)
        return replace(result, notes=(*result.notes, "a dive uses one worker"))
    roles = assign_roles(options, workers)
    problem.rehearse(roles)  # refuses bad input before Ray starts, and compiles once for all
    with connect(address, workers):
        shared = ray.put(problem)
        actors = [one_core_actor(Searcher, shared, threads=2) for _ in range(workers)]
        try:
            ready = _ready(actors, roles)
            roles = assign_roles(options, len(ready))
            standing = Standing(problem.model.minimise, workers)
            _Hub(ready, roles, standing, on_progress, on_solution).run()
        finally:
            for actor in actors:
                ray.kill(actor)
    return standing.result(problem.model.path.name)


def _ready(actors: list[ActorHandle], roles: list[Options]) -> list[ActorHandle]:
    """Those that found a core and loaded the model."""
    rehearsals = {actor.rehearse.remote(roles): actor for actor in actors}
    ray.wait(list(rehearsals))
    fitting = max(1, min(len(actors), int(ray.cluster_resources().get("CPU", 0))))
    done, _ = ray.wait(list(rehearsals), num_returns=fitting, timeout=PATIENCE)
    ready = []
    for reference in done:
        with suppress(_Died):
            _fetch(reference)
            ready.append(rehearsals[reference])
    if not ready:
        raise RuntimeError("no worker could start on this cluster")
    return ready


class _Hub:
    """Carries solutions between the workers, and tells them when to stop."""

    def __init__(
        self,
        actors: list[ActorHandle],
        roles: list[Options],
        standing: Standing,
        on_progress: Callback | None,
        on_solution: Callback | None,
    ) -> None:
        self._standing, self._on_progress, self._on_solution = standing, on_progress, on_solution
        self._actors, self._is_mixed = actors, len({role.search for role in roles}) > 1
        self._searches = {actors[i].search.remote(role): i for i, role in enumerate(roles)}
        self._exchanges: dict[ray.ObjectRef, int] = {}
        self._started = time.perf_counter()

    def run(self) -> None:
        with noting_interrupts() as interrupted:
            while self._searches:
                best = self._standing.objective
                self._exchange()
                self._collect()
                self._tell(improved=self._standing.objective != best)
                if interrupted.is_set():
                    self._stop("interrupted")

    def _exchange(self) -> None:
        asked = list(self._exchanges)
        for reference in ray.wait(asked, num_returns=len(asked), timeout=0)[0] if asked else ():
            worker = self._exchanges.pop(reference)
            with suppress(_Died):
                if progress := _fetch(reference):
                    self._standing.hear(worker, progress)
        for worker in set(self._searches.values()) - set(self._exchanges.values()):
            news = self._standing.news_for(worker), self._standing.is_over
            self._exchanges[self._actors[worker].exchange.remote(*news)] = worker

    def _collect(self) -> None:
        for reference in ray.wait(list(self._searches), timeout=EXCHANGE_SECONDS)[0]:
            worker = self._searches.pop(reference)
            try:
                result: Result = _fetch(reference)
            except _Died:
                continue
            self._standing.finish(worker, result)
            # Helpers without a cap of their own must not outlast the search that was asked for.
            if worker == 0 and result.stop_reason == "search_limit" and self._is_mixed:
                self._stop("search_limit")

    def _tell(self, improved: bool) -> None:
        progress = self._standing.progress(time.perf_counter() - self._started)
        for listener in (self._on_solution if improved else None, self._on_progress):
            if listener and listener(progress):
                self._stop("stopped")

    def _stop(self, reason: StopReason) -> None:
        self._standing.stop_reason = self._standing.stop_reason or reason


class _Died(Exception):
    """The worker or its node is gone. The others go on."""


def _fetch(reference: ray.ObjectRef) -> Any:
    try:
        return ray.get(reference)
    except RayTaskError as error:
        if isinstance(error.cause, InputError):
            raise error.cause from None
        raise
    except RayError:
        raise _Died from None
