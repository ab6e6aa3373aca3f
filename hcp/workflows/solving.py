"""`hcp.solve`."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.problems import load_model
from hcp.search.options import BeamRank, Pruning, Search, parse_options
from hcp.search.result import Result
from hcp.search.session import Callback
from hcp.search.solver import run
from hcp.search.supervision import load_instance
from hcp.workflows.instances import Solution, claim_of, solution_of


def solve(
    problem: str | os.PathLike[str],
    instance: Any,
    *,
    search: Search | None = None,
    guide: str | os.PathLike[str] | None = None,
    pruning: Pruning = "full",
    cache: bool = True,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | str | None = None,
    seed: int = 0,
    beam_width: int | None = None,
    beam_rank: BeamRank | None = None,
    max_discrepancies: int | None = None,
    max_restarts: int | None = None,
    luby_scale: int | None = None,
    temperature: float | None = None,
    settings: Mapping[str, Any] | None = None,
    constraints: str | Iterable[str] = (),
    start: Solution | None = None,
    on_solution: Callback | None = None,
    on_progress: Callback | None = None,
    workers: int = 1,
    address: str | None = None,
) -> Result:
    """Solve an instance: a file's path, a mapping of arrays, a data frame, or what hcp has read.

    `problem` is a built-in problem's name or a model file. The options are those of `hcp solve`,
    with `settings` for `--set`. `start` is a solution to begin from, as `verify` takes it.
    `on_solution` is called at each improvement and `on_progress` ten times a second; either stops
    the search by returning True. Ctrl-C returns the best solution so far. Bad input raises
    `InputError`.
    """
    options = parse_options(
        search=search,
        guide=os.fspath(guide) if isinstance(guide, os.PathLike) else guide,
        pruning=pruning,
        cache=cache,
        time_limit=time_limit,
        node_limit=node_limit,
        memory_limit=memory_limit,
        seed=seed,
        beam_width=beam_width,
        beam_rank=beam_rank,
        max_discrepancies=max_discrepancies,
        max_restarts=max_restarts,
        luby_scale=luby_scale,
        temperature=temperature,
    )
    if not isinstance(workers, int) or workers < 1:
        raise InputError(f"workers: expected a whole number from 1, not {workers!r}")
    model = load_model(problem)
    loaded = load_instance(model, instance, settings, options.seed)
    rules = [constraints] if isinstance(constraints, str) else list(constraints)
    rows = None
    if start is not None:
        with naming("start"):
            rows = solution_of(model, loaded, claim_of(model, loaded, start, instance))
    if workers > 1:
        from hcp.parallel.solving import solve_in_parallel

        return solve_in_parallel(
            model,
            loaded,
            options,
            workers,
            address,
            settings,
            rules,
            rows,
            on_progress,
            on_solution,
        )
    return run(
        model,
        loaded,
        options,
        settings=settings,
        constraints=rules,
        start=rows,
        on_solution=on_solution,
        on_progress=on_progress,
    )
