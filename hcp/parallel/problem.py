"""What a parallel solve is asked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.model.settings import Settings
from hcp.search.engine import Engine
from hcp.search.guides import Guide
from hcp.search.options import Options
from hcp.search.result import Result
from hcp.search.session import Callback
from hcp.search.solver import run


@dataclass(frozen=True)
class Problem:
    model: Model
    instance: Instance
    settings: Settings
    constraints: Sequence[str]
    start: Sequence[int] | None
    guide: Guide

    def solve(
        self,
        options: Options,
        on_solution: Callback | None = None,
        on_progress: Callback | None = None,
        make_engine: Callable[..., Engine] = Engine,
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
            make_engine=make_engine,
        )

    def rehearse(self, options: Options) -> None:
        """Compile and load, and refuse bad input."""
        self.solve(options.model_copy(update={"node_limit": 1, "threads": 1}))
