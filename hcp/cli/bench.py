"""`hcp bench`."""

from typing import Annotated

from typer import Argument, Option


def command(
    suite: Annotated[str, Argument(help="A TOML file of instance sets, methods and limits.")],
    out: Annotated[str, Option(metavar="DIR", help="A folder, or a URI such as s3://bucket/run.")],
    workers: Annotated[
        int | None, Option(metavar="N", help="Runs at a time. The default is one a core.")
    ] = None,
    address: Annotated[
        str | None, Option(metavar="HOST:PORT", help="Join this Ray cluster, or `auto`.")
    ] = None,
    only: Annotated[
        list[str] | None,
        Option(metavar="METHOD", help="Run this method, and keep the others' rows. Repeatable."),
    ] = None,
    every: Annotated[
        int | None,
        Option(metavar="N", help="Take every Nth instance of each set, whatever the suite says."),
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only print the number of runs and the worst-case time.")
    ] = False,
) -> None:
    """Run a suite on Ray, and write results.parquet and report.html. Run it again to resume."""
    from hcp.workflows.benching import bench

    print(
        bench(
            suite,
            out,
            workers=workers,
            address=address,
            only=only or (),
            every=every,
            dry_run=dry_run,
        )
    )
