"""`hcp verify`."""

import os
import re
from typing import Annotated

import typer

from hcp.cli.common import FOUND_WRONG, Problem, Settings, parse_settings, tell
from hcp.cli.printing import print_solution, whole
from hcp.errors import Violation
from hcp.files.messages import printable

_LIST_OF_ROWS = re.compile(r"\[?[0-9,\s]*\]?")


def command(
    problem: Problem,
    file: Annotated[str, typer.Argument(metavar="FILE", help="The instance.")],
    solution: Annotated[
        str,
        typer.Argument(
            metavar="SOLUTION",
            help="A file of rows or names, the output of solve, or a TSPLIB tour; "
            "- for standard input; or the rows themselves, as in 3,1,2.",
        ),
    ],
    settings: Settings = None,
) -> None:
    """Check a solution, and name the first rule that it breaks."""
    from hcp.files.solutions import parse_solution
    from hcp.problems import load_model
    from hcp.workflows.instances import check_claim, read_claim, solution_of

    model, values = load_model(problem), parse_settings(settings)
    instance = model.load(file, values)
    if _LIST_OF_ROWS.fullmatch(solution) and not os.path.isfile(solution):
        claim = parse_solution(solution, model.names(instance))
    else:
        claim = read_claim(model, instance, "/dev/stdin" if solution == "-" else solution, file)
    for note in model.notes(instance):
        tell(f"{file}: {note}")
    try:
        objective = check_claim(model, instance, claim, values)
    except Violation as violation:
        print(printable(f"violated: {violation}"))
        raise typer.Exit(FOUND_WRONG) from None
    print(f"valid, objective {whole(objective)}")
    print_solution(model, instance, solution_of(model, instance, claim))
