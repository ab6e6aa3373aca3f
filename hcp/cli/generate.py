"""`hcp generate`."""

from pathlib import Path
from typing import Annotated

import typer

from hcp.cli.common import Problem, Settings, parse_settings, tell
from hcp.errors import InputError
from hcp.files.messages import counted
from hcp.files.seeds import parse_seeds


def command(
    problem: Problem,
    size: Annotated[int, typer.Option(metavar="N", help="The size of each instance.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    seeds: Annotated[str, typer.Option(metavar="LIST", help="Such as 1-100 or 1,5,10-12.")] = "1",
    settings: Settings = None,
) -> None:
    """Write random instances, a file for each seed."""
    from hcp.problems import load_model

    chosen, values = parse_seeds(seeds), parse_settings(settings)
    model = load_model(problem)
    model.check_settings(values)
    for seed in chosen:
        text = model.write(model.generate(size, seed, values))
        try:
            out.mkdir(parents=True, exist_ok=True)
            (out / f"{seed:03d}{model.suffix}").write_text(text, encoding="utf-8")
        except (FileExistsError, NotADirectoryError):
            raise InputError(f"{out}: this is not a folder") from None
        except OSError as error:
            raise InputError(f"{error.filename or out}: cannot write ({error.strerror})") from None
    tell(f"wrote {counted(len(chosen), 'instance')} to {out}")
