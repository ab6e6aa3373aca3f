"""The entry point: it registers the commands and turns errors into messages and exit codes."""

import sys
import traceback
from collections.abc import Sequence
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated

import typer

import hcp
from hcp.cli import bench, check, generate, problems, report, solve, train, tune, verify
from hcp.cli.common import BAD_INPUT, FAULT, INTERRUPTED, tell
from hcp.errors import InputError

app = typer.Typer(add_completion=False, rich_markup_mode=None, help=hcp.__doc__)
for _module in (solve, problems, generate, verify, check, train, tune, bench, report):
    app.command(_module.__name__.rpartition(".")[2])(_module.command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"hcp {hcp.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit code."""
    try:
        command = typer.main.get_command(app)
        code = command.main(
            arguments or ["--help"],
            "hcp",
            standalone_mode=False,
            help_option_names=["-h", "--help"],
        )
    except InputError as error:
        tell(error)
        return BAD_INPUT
    except typer.TyperException as error:
        tell(" ".join(error.format_message().split()))
        return BAD_INPUT
    except (typer.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except Exception as error:
        tell(_describe_fault(error))
        return FAULT
    return code if isinstance(code, int) else 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # names that the terminal cannot encode
    sys.exit(run(sys.argv[1:]))


def _describe_fault(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = Path(*Path(frame.filename).parts[-3:])
    return f"internal error at {place}:{frame.lineno}: {type(error).__name__}: {error}"
