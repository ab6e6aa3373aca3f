"""`hcp problems`."""

import inspect
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from hcp.errors import InputError

if TYPE_CHECKING:
    from hcp.model.definition import Model

_WIDTH = 100


def command(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[PROBLEM]...", help="Show only these.")
    ] = None,
) -> None:
    """List the built-in problems, with their formats, settings and policies."""
    from hcp.problems import BUILT_IN, load_model

    for name in names or []:
        if name not in BUILT_IN:
            raise InputError(f"there is no built-in problem {name!r}, only {', '.join(BUILT_IN)}")
    entries = ("\n".join(_entry(load_model(name))) for name in names or sorted(BUILT_IN))
    print("\n\n".join(entries))


def _entry(model: "Model") -> Iterator[str]:
    """From the package's docstring: its first paragraph, and the one that begins with `File:`."""
    from hcp.policy.catalogue import shipped_policies

    summary, *rest = (inspect.getdoc(model.module) or "").split("\n\n")
    facts = {
        "problem": summary,
        "file": next((text[len("File:") :] for text in rest if text.startswith("File:")), ""),
        "settings": _settings(model, "read", "build", "check"),
        "generator": _settings(model, "generate"),
        "policies": ", ".join(shipped_policies(model.family)),
    }
    yield model.name
    for label, text in facts.items():
        start = f"  {label:<11}"
        yield from textwrap.wrap(
            " ".join(text.split()), _WIDTH, initial_indent=start, subsequent_indent=" " * len(start)
        )


def _settings(model: "Model", *hooks: str) -> str:
    """Each with its default, where it has one."""
    defaults = {
        name: parameter.default
        for hook in filter(model.has, hooks)
        for name, parameter in inspect.signature(getattr(model.module, hook)).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY
    }
    return ", ".join(
        name if value is None else f"{name}={_typed(value)}" for name, value in defaults.items()
    )


def _typed(value: object) -> str:
    return ("on" if value else "off") if isinstance(value, bool) else str(value)
