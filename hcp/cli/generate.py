"""`hcp generate`."""

from typing import Annotated

import typer

from hcp.cli.common import Problem, Settings, parse_settings, tell
from hcp.errors import InputError
from hcp.files.messages import counted
from hcp.files.seeds import parse_seeds
from hcp.storage.location import Location


def command(
    problem: Problem,
    size: Annotated[int, typer.Option(metavar="N", help="The size of each instance.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="A folder, or a URI.")],
    seeds: Annotated[str, typer.Option(metavar="LIST", help="Such as 1-100 or 1,5,10-12.")] = "1",
    settings: Settings = None,
) -> None:
    """Write random instances, a file for each seed."""
    from hcp.problems import load_model

    chosen, values = parse_seeds(seeds), parse_settings(settings)
    model = load_model(problem)
    model.check_settings(values)
    folder = Location(out)
    if folder.is_file():
        raise InputError(f"{out}: this is not a folder")
    for seed in chosen:
        text = model.write(model.generate(size, seed, values))
        (folder / f"{seed:03d}{model.suffix}").write(text.encode())
    tell(f"wrote {counted(len(chosen), 'instance')} to {out}")
