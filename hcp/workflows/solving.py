"""`hcp.solve`."""

import os
import warnings
from collections.abc import Iterable, Sequence
from typing import Unpack

from hcp import problems
from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.model.settings import Settings
from hcp.problems import load_model
from hcp.search.guides import choose_guide
from hcp.search.keywords import OPTIONS, TYPES, Keywords, spell_out
from hcp.search.options import Options, parse_options, with_search
from hcp.search.result import Result
from hcp.search.session import Callback
from hcp.search.solver import general_notes, run
from hcp.workflows.exporting import Export
from hcp.workflows.instances import Solution, claim_of, solution_of
from hcp.workflows.loading import load_watched


def solve(
    problem: problems.Problem,
    instance: object,
    *,
    settings: Settings = None,
    constraints: str | Iterable[str] = (),
    start: Solution | None = None,
    on_solution: Callback | None = None,
    on_progress: Callback | None = None,
    workers: int = 1,
    address: str | None = None,
    out: str | os.PathLike[str] | None = None,
    **options: Unpack[Keywords],
) -> Result:
    """Search for the best solution of an instance, and return a `Result`.

    Ctrl-C ends the search, which then returns its best solution. Bad input raises `InputError`.

    - `problem` is a built-in problem's name, a model file, a module or a notebook's `globals()`.
    - `instance` is a path, a mapping of arrays, a data frame, or what `read` or `generate` gave.
    - `settings` are the problem's own, as for `--set`.
    - `constraints` are side constraints, in the syntax of docs/guides/constraints.md.
    - `start` is a solution to begin from, in any form that `verify` takes.
    - `on_solution` is called with a `Progress` at each improvement, and `on_progress` ten times a
      second. Either stops the search by returning True.
    - `workers` spreads the search over that many Ray workers, here or on the cluster at `address`.
    - `out` is a .csv or .geojson file to write the answer's table to.
    - The other keywords, such as `time_limit`, are the options of docs/reference/search.md.
    """
    if unknown := options.keys() - OPTIONS.keys():
        raise TypeError(f"solve() got an unexpected keyword argument {min(unknown)!r}")
    parsed = parse_options(**options)
    if not isinstance(workers, int) or workers < 1:
        raise InputError(f"workers: expected a whole number from 1, not {workers!r}")
    model = load_model(problem)
    rules = [constraints] if isinstance(constraints, str) else list(constraints)
    export = None if out is None else Export(model, out, instance, settings, start)
    solver = Solver(model, parsed, settings, rules, workers, address)
    loaded, rows = solver.load(instance), None
    if start is not None:
        with naming("start"):
            rows = solution_of(model, loaded, claim_of(model, loaded, start, instance))
    if export:
        export.check(loaded)
    result = solver.solve(loaded, rows, on_solution, on_progress)
    if export and result.checked is not False:
        try:
            unwritten = export.write(loaded, result.solution)
        except InputError as error:  # a disk that fills up must not lose the answer
            unwritten = str(error)
        if unwritten:
            warnings.warn(unwritten, stacklevel=2)
    return result


spell_out(solve, ((name, TYPES[name], option.default) for name, option in OPTIONS.items()))


class Solver:
    """A model, its guide and its options, loaded and checked once for any number of instances."""

    def __init__(
        self,
        model: Model,
        options: Options,
        settings: Settings,
        constraints: Sequence[str],
        workers: int,
        address: str | None,
    ) -> None:
        model.check_settings(settings)
        self.model, self.options = model, with_search(options, constrained=bool(constraints))
        self.notes = general_notes(model, self.options)
        self._guide = choose_guide(model, self.options, bool(constraints))
        self._settings, self._constraints = settings, constraints
        self._workers, self._address = workers, address

    def load(self, source: object) -> Instance:
        return load_watched(self.model, source, self._settings, self.options.seed)

    def solve(
        self,
        instance: Instance,
        start: Sequence[int] | None,
        on_solution: Callback | None = None,
        on_progress: Callback | None = None,
    ) -> Result:
        if self._workers > 1:
            from hcp.parallel.problem import Problem
            from hcp.parallel.solving import solve_in_parallel

            problem = Problem(
                self.model, instance, self._settings, self._constraints, start, self._guide
            )
            return solve_in_parallel(
                problem, self.options, self._workers, self._address, on_solution, on_progress
            )
        return run(
            self.model,
            instance,
            self.options,
            settings=self._settings,
            constraints=self._constraints,
            start=start,
            on_solution=on_solution,
            on_progress=on_progress,
            guide=self._guide,
        )
