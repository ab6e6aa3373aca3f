"""`hcp check`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from hcp.cli.common import FOUND_WRONG, Problem, Settings, parse_settings
from hcp.cli.guard import guarding
from hcp.files.messages import counted, printable

if TYPE_CHECKING:
    from hcp.checking.findings import Mistake


def command(
    problem: Problem,
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE]...", help="Instances of your own, to check on as well."),
    ] = None,
    effort: Annotated[
        float, typer.Option(metavar="X", help="Scales how many instances and states are tried.")
    ] = 1.0,
    settings: Settings = None,
) -> None:
    """Find a model's mistakes by exhaustive search on small instances."""
    from rich.console import Console
    from rich.text import Text

    from hcp.checking.checker import check
    from hcp.problems import load_model

    model = load_model(problem)
    with guarding(model), Console(stderr=True).status("checking") as status:
        findings = check(
            problem,
            *files or (),
            settings=parse_settings(settings),
            effort=effort,
            on_progress=lambda step: status.update(Text(f"checking: {printable(step)}")),
        )
    extent = f"{counted(findings.states, 'state')} of {counted(findings.instances, 'instance')}"
    lines = _explain(findings.mistake) if findings.mistake else [f"No mistake found in {extent}."]
    for line in (*lines, *findings.notes):
        print(printable(line))
    if findings.mistake:
        raise typer.Exit(FOUND_WRONG)


def _explain(mistake: "Mistake") -> Iterator[str]:
    yield f"Mistake in {mistake.part}: {mistake.message}"
    if mistake.actions is not None:
        after = f"after the actions {list(mistake.actions)}" if mistake.actions else "the start"
        yield f"  step:     stage {len(mistake.actions)}, {after}"
    if mistake.state:
        yield f"  state:    {mistake.state}"
    yield f"  instance: {mistake.instance}"
    for line in mistake.text.splitlines():
        yield f"    {line}"
