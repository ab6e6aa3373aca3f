"""The workers of a parallel solve, and the search that each one runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.model.settings import Settings
from hcp.search.guides import Guide
from hcp.search.keywords import OPTIONS
from hcp.search.options import Options
from hcp.search.result import Progress, Result
from hcp.search.session import Callback, Inbox
from hcp.search.solver import run


@dataclass(frozen=True)
class Problem:
    model: Model
    instance: Instance
    settings: Settings
    constraints: Sequence[str]
    start: Sequence[int] | None
    guide: Guide | None  # None leaves each search its own default

    def solve(
        self,
        options: Options,
        on_solution: Callback | None = None,
        on_progress: Callback | None = None,
        inbox: Inbox | None = None,
    ) -> Result:
        return run(
            self.model,
            self.instance,
            options,
            settings=self.settings,
            constraints=self.constraints,
            start=self.start,
            guide=self.guide,
            on_solution=on_solution,
            on_progress=on_progress,
            inbox=inbox,
        )

    def rehearse(self, roles: list[Options]) -> None:
        """Compile and load. The first helper needs all that the other helpers do."""
        for options in roles[:2]:
            self.solve(options.model_copy(update={"node_limit": 1}))


def assign_roles(options: Options, workers: int) -> list[Options]:
    """The first worker runs the search asked for. RBS gets more seeds, any other a mix."""
    first = options.search
    others = [search for search in ("ilds", "bab") if search != first]
    helpers = ["rbs"] if first == "rbs" else ["rbs", *others] + ["rbs"] * workers
    roles = []
    for worker, search in zip(range(workers), cycle([first, *helpers])):
        changes: dict[str, object] = {"search": search, "seed": (options.seed + worker) % 2**63}
        if search != first:  # a helper takes only the options that both searches have
            for name, option in OPTIONS.items():
                if first not in option.searches or search not in option.searches:
                    changes[name] = option.default
        if options.node_limit is not None:
            changes["node_limit"] = (options.node_limit + workers - 1 - worker) // workers
        if options.memory_limit is not None:
            changes["memory_limit"] = max(1, options.memory_limit // workers)
        roles.append(options.model_copy(update=changes))
    return roles


class Searcher:
    """An actor with two threads: one searches, and the other answers the driver."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._latest: Progress | None = None
        self._inbox: list[list[int]] = []
        self._must_stop = False

    def rehearse(self, roles: list[Options]) -> None:
        self._problem.rehearse(roles)

    def search(self, options: Options) -> Result:
        return self._problem.solve(
            options, on_solution=self._note, on_progress=self._note, inbox=self._next_solution
        )

    def exchange(self, solution: list[int] | None, must_stop: bool) -> Progress | None:
        if solution is not None:
            self._inbox[:] = [solution]
        self._must_stop = must_stop
        return self._latest

    def _note(self, progress: Progress) -> bool:
        self._latest = progress
        return self._must_stop

    def _next_solution(self) -> list[int] | None:
        return self._inbox.pop() if self._inbox else None
