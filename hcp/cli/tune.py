"""`hcp tune`"""

from typing import Annotated

import typer

import hcp


def command(
    sweep: Annotated[str, typer.Argument(metavar="SWEEP.toml", help="The settings to try.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="Where trials and the best policy go.")],
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Trials at a time.  [default: one a core]")
    ] = None,
    address: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="A Ray cluster to join.")
    ] = None,
    dashboard: Annotated[
        bool, typer.Option("--dashboard", help="Serve Ray's dashboard on loopback.")
    ] = False,
) -> None:
    """Sweep training and search settings. The same command resumes an interrupted sweep."""
    print(hcp.tune(sweep, out, workers=workers, address=address, dashboard=dashboard))
