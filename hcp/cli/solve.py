"""`hcp solve`."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from hcp.cli.common import BAD_INPUT, FAULT, INTERRUPTED, Problem, Settings, parse_settings, tell
from hcp.cli.guard import guarding
from hcp.cli.printing import live_progress, print_answer, print_json
from hcp.errors import InputError, ModelError, without_secrets
from hcp.files import read_text
from hcp.search.keywords import OPTIONS, SEARCHES, TYPES, Option, spell_out
from hcp.storage.location import Location

if TYPE_CHECKING:
    from hcp.search.result import Result
    from hcp.workflows.exporting import Export
    from hcp.workflows.solving import Solver


def _option(metavar: str, text: str, *names: str) -> object:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def command(
    problem: Problem,
    files: Annotated[list[str], typer.Argument(metavar="FILE", help="The instances.")],
    *,
    workers: Annotated[int, _option("N", "Search on this many Ray workers at once.")] = 1,
    address: Annotated[str | None, _option("HOST:PORT", "The Ray cluster for --workers.")] = None,
    settings: Settings = None,
    constraint: Annotated[
        list[str] | None, _option("TEXT", "A side constraint, such as '3 before 5'. Repeatable.")
    ] = None,
    constraints: Annotated[str | None, _option("FILE", "Side constraints, one a line.")] = None,
    start: Annotated[str | None, _option("FILE", "A solution to start from.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one object a file.")] = False,
    plot: Annotated[str | None, _option("FILE", "Draw the answer: .svg, .png or .html.")] = None,
    out: Annotated[str | None, _option("FILE", "Write the answer: .csv or .geojson.")] = None,
    **given: object,
) -> None:
    """Find the best solution of each file, and prove it."""
    from hcp.problems import load_model
    from hcp.search.options import parse_options
    from hcp.workflows.exporting import Export
    from hcp.workflows.solving import Solver

    for name, option in OPTIONS.items():
        if not option.metavar:
            given[name] = not option.default if given[name] else None
    options = parse_options(**given)
    if workers < 1:
        raise InputError(f"--workers: expected at least 1, not {workers}")
    if plot:
        _check_plot(plot, files)
    if out and len(files) > 1:
        raise InputError(f"--out writes one answer, but {len(files)} files were given")
    model, rules = load_model(problem), [*(constraint or []), *_read_constraints(constraints)]
    chosen = parse_settings(settings)
    export = Export(model, out, files[0], chosen, start, constraints) if out else None
    solver = Solver(model, options, chosen, rules, workers, address)
    for note in solver.notes:
        tell(note)
    job = _Job(solver, start, plot, export, as_json)
    with ExitStack() as stack:
        stack.enter_context(guarding(model))
        if workers > 1 and len(files) > 1:  # one Ray for all the files
            from hcp.cluster import connect

            stack.enter_context(connect(address, cpus=workers * options.threads))
        raise typer.Exit(_answer_each(files, job.answer))


def _flag(name: str, option: Option) -> tuple[str, object, object]:
    """A search option as a parameter of the command. All but numbers are passed on as text."""
    text = option.help
    if option.searches != SEARCHES:
        text = f"For {' and '.join(option.searches)}: {text[0].lower()}{text[1:]}"
    flag = _option(option.metavar, text, option.flag(name))
    if not option.metavar:
        return name, Annotated[bool, flag], False
    kind = TYPES[name] if TYPES[name] in (int, float, int | None, float | None) else str
    return name, Annotated[kind, flag], None


spell_out(command, (_flag(name, option) for name, option in OPTIONS.items()))


@dataclass
class _Job:
    solver: "Solver"
    start: str | None
    plot: str | None
    export: "Export | None"
    as_json: bool

    def answer(self, file: str) -> "Result":
        from hcp.model.running.watchdog import Watchdog
        from hcp.search.supervision import LAST_GRACE

        instance = self.solver.load(file)
        if self.export:
            self.export.check(instance)
        limit = self.solver.options.time_limit
        result = self._solve(file, instance)
        for note in result.notes:
            if note not in self.solver.notes:
                tell(f"{file}: {note}")
        if result.checked is False:
            return result
        with Watchdog(lambda: math.inf if limit is None else limit, LAST_GRACE):
            if self.as_json:
                print_json(without_secrets(file), result)
            else:
                print_answer(without_secrets(file), self.solver.model, instance, result)
            if self.export and (unwritten := self.export.write(instance, result.solution)):
                tell(unwritten)
            if self.plot:
                self._draw(self.plot, file, instance, result)
        return result

    def _solve(self, file: str, instance: object) -> "Result":
        from hcp.workflows.instances import read_claim, solution_of

        start = None
        if self.start:
            claim = read_claim(self.solver.model, instance, self.start, file)
            start = solution_of(self.solver.model, instance, claim)
        try:
            with live_progress() as show:
                return self.solver.solve(instance, start, on_progress=show)
        except ModelError:
            raise
        except InputError as error:
            raise InputError(f"{file}: {error}") from None

    def _draw(self, path: str, file: str, instance: object, result: "Result") -> None:
        from hcp.report.charts.drawing import save_plot

        if result.solution is None:
            tell(f"{path} was not written: there is no solution to draw")
            return
        save_plot(
            self.solver.model.picture(instance, result.solution),
            result.solution,
            path,
            Location(file).name,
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


def _check_plot(path: str, files: list[str]) -> None:
    from hcp.report.charts.drawing import check_plot_path

    if len(files) > 1:
        raise InputError(f"--plot draws one answer, but {len(files)} files were given")
    check_plot_path(path)


def _read_constraints(path: str | None) -> list[str]:
    lines = [line.strip() for line in read_text(path).split("\n")] if path else []
    return [line for line in lines if line and not line.startswith("#")]
