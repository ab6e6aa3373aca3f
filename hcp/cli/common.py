"""What the commands share: their common arguments, exit codes and messages."""

import sys
from typing import Annotated

import typer

from hcp.errors import InputError, without_secrets
from hcp.files.messages import printable, quoted

FAULT = 1
BAD_INPUT = 2
FOUND_WRONG = 3
INTERRUPTED = 130

Problem = Annotated[
    str,
    typer.Argument(
        metavar="PROBLEM", help="A name that `hcp problems` lists, or a model file's path."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting of the problem. Repeatable."),
]


def parse_settings(pairs: list[str] | None) -> dict[str, str]:
    """The `--set KEY=VALUE` options. A key given twice keeps its last value."""
    settings = {}
    for pair in pairs or []:
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set: expected KEY=VALUE, not {quoted(pair)}")
        settings[key.strip().replace("-", "_")] = value.strip()
    return settings


def tell(message: object) -> None:
    """One line on standard error."""
    print(f"hcp: {printable(without_secrets(str(message)))}", file=sys.stderr, flush=True)
