"""`hcp solve`."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcp.cli.common import BAD_INPUT, FAULT, INTERRUPTED, Problem, Settings, parse_settings, tell
from hcp.cli.guard import guarding
from hcp.cli.printing import live_progress, print_answer, print_json
from hcp.errors import InputError, ModelError
from hcp.files import read_text

if TYPE_CHECKING:
    from hcp.model.definition import Model
    from hcp.search.result import Result


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def command(
    context: typer.Context,
    problem: Problem,
    files: Annotated[list[str], typer.Argument(metavar="FILE", help="The instances.")],
    search: Annotated[str | None, _option("NAME", "bab, ilds, rbs, beam or greedy.")] = None,
    guide: Annotated[
        str | None,
        _option("NAME", "A hand rule, bound, random, dqn, ppo, or the folder that train wrote."),
    ] = None,
    pruning: Annotated[str | None, _option("LEVEL", "basic, dominance or full (default).")] = None,
    no_cache: Annotated[
        bool, typer.Option("--no-cache", help="Do not keep a policy's predictions.")
    ] = False,
    time_limit: Annotated[float | None, _option("SECONDS", "For each file.")] = None,
    node_limit: Annotated[int | None, _option("N", "For each file.")] = None,
    memory_limit: Annotated[str | None, _option("SIZE", "Such as 500MB or 2GB.")] = None,
    seed: Annotated[int | None, _option("N", "For the random choices; 0 by default.")] = None,
    workers: Annotated[int, _option("N", "Search on this many Ray workers at once.")] = 1,
    address: Annotated[str | None, _option("HOST:PORT", "The Ray cluster for --workers.")] = None,
    settings: Settings = None,
    constraint: Annotated[
        list[str] | None, _option("TEXT", "A side constraint, such as '3 before 5'. Repeatable.")
    ] = None,
    constraints: Annotated[Path | None, _option("FILE", "Side constraints, one a line.")] = None,
    start: Annotated[Path | None, _option("FILE", "A solution to start from.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one object a file.")] = False,
    plot: Annotated[Path | None, _option("FILE", "Draw the answer: .svg, .png or .html.")] = None,
    beam_width: Annotated[int | None, _option("N", "beam: one pass at this width.")] = None,
    beam_rank: Annotated[str | None, _option("BY", "beam: bound, policy or both.")] = None,
    max_discrepancies: Annotated[int | None, _option("N", "ilds: stop after this many.")] = None,
    max_restarts: Annotated[int | None, _option("N", "rbs: stop after this many.")] = None,
    luby_scale: Annotated[int | None, _option("N", "rbs: failures in the shortest run.")] = None,
    temperature: Annotated[float | None, _option("T", "rbs: how freely it samples.")] = None,
) -> None:
    """Find the best solution of each file, and prove it."""
    from hcp.problems import load_model
    from hcp.search.guides import choose_guide
    from hcp.search.options import Options, parse_options

    given = {key: value for key, value in context.params.items() if key in Options.model_fields}
    options = parse_options(**given, cache=not no_cache)
    if workers < 1:
        raise InputError(f"--workers: expected at least 1, not {workers}")
    if plot:
        _check_plot(plot, files)
    model, values = load_model(problem), parse_settings(settings)
    model.check_settings(values)
    choose_guide(model, options)  # so that a wrong guide is named once, before any file
    arguments = options.model_dump(exclude_unset=True) | {
        "constraints": [*(constraint or []), *_read_constraints(constraints)],
        "workers": workers,
        "address": address,
    }
    for note in model.naming_notes:
        tell(note)
    job = _Job(problem, model, values, arguments, start, plot, as_json)
    with ExitStack() as stack:
        stack.enter_context(guarding(model))
        if workers > 1 and len(files) > 1:  # one Ray for all the files
            from hcp.cluster import connect

            stack.enter_context(connect(address, cpus=workers))
        raise typer.Exit(_answer_each(files, job.answer))


@dataclass
class _Job:
    problem: str
    model: "Model"
    settings: dict[str, str]
    arguments: dict[str, Any]
    start: Path | None
    plot: Path | None
    as_json: bool

    def answer(self, file: str) -> "Result":
        from hcp.model.running.watchdog import Watchdog
        from hcp.search.supervision import LAST_GRACE, load_instance

        instance = load_instance(self.model, file, self.settings, self.arguments.get("seed", 0))
        result = self._solve(file, instance)
        for note in result.notes:
            if note not in self.model.naming_notes:
                tell(f"{file}: {note}")
        if result.checked is False:
            return result
        with Watchdog(lambda: self.arguments.get("time_limit", math.inf), LAST_GRACE):
            if self.as_json:
                print_json(file, result)
            else:
                print_answer(file, self.model, instance, result)
            if self.plot:
                self._draw(self.plot, file, instance, result)
        return result

    def _solve(self, file: str, instance: Any) -> "Result":
        from hcp.workflows.instances import read_claim, solution_of
        from hcp.workflows.solving import solve

        start = None
        if self.start:
            claim = read_claim(self.model, instance, self.start, file)
            start = solution_of(self.model, instance, claim)
        try:
            with live_progress() as show:
                return solve(
                    self.problem,
                    instance,
                    settings=self.settings,
                    start=start,
                    on_progress=show,
                    **self.arguments,
                )
        except ModelError:
            raise
        except InputError as error:
            raise InputError(f"{file}: {error}") from None

    def _draw(self, path: Path, file: str, instance: Any, result: "Result") -> None:
        from hcp.report.charts.drawing import save_plot

        if result.solution is None:
            tell(f"{path} was not written: there is no solution to draw")
            return
        save_plot(
            self.model.picture(instance, result.solution), result.solution, path, Path(file).name
        )


def _answer_each(files: list[str], answer: Callable[[str], "Result"]) -> int:
    """The exit code. A bad file does not keep the others from their answers."""
    from hcp._native import has_crashed

    code = 0
    for done, file in enumerate(files, start=1):
        try:
            result = answer(file)
        except InputError as error:
            tell(error)
            if has_crashed():  # it may have overwritten anything
                return BAD_INPUT
            code = code or BAD_INPUT
            continue
        if result.checked is False:
            tell(f"{file}: the checker refused the search's solution, so no answer is given")
            code = FAULT
        if result.stop_reason == "interrupted" and done < len(files):
            tell(f"interrupted after {done} of {len(files)} files")
            return INTERRUPTED
    return code


def _check_plot(path: Path, files: list[str]) -> None:
    from hcp.report.charts.drawing import check_plot_path

    if len(files) > 1:
        raise InputError(f"--plot draws one answer, but {len(files)} files were given")
    check_plot_path(path)


def _read_constraints(path: Path | None) -> list[str]:
    lines = [line.strip() for line in read_text(path).split("\n")] if path else []
    return [line for line in lines if line and not line.startswith("#")]
