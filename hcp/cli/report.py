"""hcp report"""

import sys
from typing import Annotated

import typer

from hcp.cli.common import FOUND_WRONG


def command(
    folders: Annotated[
        list[str], typer.Argument(metavar="DIR...", help="Folders that hcp bench wrote.")
    ],
    against: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Older results. Regressions from them give exit code 3."),
    ] = None,
    out: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The page. By default report.html in the first DIR."),
    ] = None,
    export: Annotated[
        str | None,
        typer.Option(
            metavar="DIR", help="Also write tables (CSV, Markdown, LaTeX) and SVG charts."
        ),
    ] = None,
) -> None:
    """Turn results into one page that works offline."""
    from hcp.report.writing import write_report

    report = write_report(*folders, out=out, against=against, export=export)
    print(report.headlines(), file=sys.stderr)
    print(*report.regressions, report.path, sep="\n")
    if report.regressions:
        raise typer.Exit(FOUND_WRONG)
