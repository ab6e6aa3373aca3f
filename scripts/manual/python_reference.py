"""Writes docs/reference/python.md from the docstrings of hcp's public names.

The page is committed, so that it can be read without building the site. `make docs` renews it.
"""

import ast
import inspect
import io
import re
import textwrap
import tokenize
from collections.abc import Iterator
from dataclasses import is_dataclass
from pathlib import Path

import hcp
from hcp.checking.findings import Findings, Mistake
from hcp.report.writing import Report

PAGE = Path(__file__).parents[2] / "docs/reference/python.md"
INTRODUCTION = """\
<!-- Generated from the docstrings by scripts/manual/python_reference.py. -->
# Python reference

`import hcp` gives the names on this page. Wherever a function takes a `problem`, that is the name
of [a built-in problem](../problems/README.md), the path of [a model file](models.md), an imported
module, or a notebook's `globals()`. `settings` is a dict of what `--set` gives a command."""
SECTIONS = {
    "Solving": "solve Result Progress verify read generate",
    "Writing a model": "State Less More Array Set Sets hook jit Relaxation Panel",
    "Checking a model": "check Findings Mistake",
    "Training and measuring": "train tune bench write_report Report",
    "Errors": "InputError ModelError Violation",
}
RETURNED = {kind.__name__: kind for kind in (Findings, Mistake, Report)}
# These are `Annotated` aliases, which cannot have a docstring.
ALIASES = {
    name: f"Declares a field of which {name.lower()} is never worse, as in `hcp.{name}[int]`. "
    "The search then [drops dominated states](models.md#pruning)."
    for name in ("Less", "More")
}
WIDTH = 88


def page() -> str:
    parts = [INTRODUCTION]
    for title, names in SECTIONS.items():
        parts.append(f"## {title}")
        for name in names.split():
            parts += _entry(name)
    return "\n\n".join(parts) + "\n"


def _entry(name: str) -> Iterator[str]:
    yield f"### {name}" if name in RETURNED else f"### hcp.{name}"
    if name in ALIASES:
        yield ALIASES[name]
        return
    value = RETURNED.get(name) or getattr(hcp, name)
    if inspect.isfunction(value) or _has_constructor(value):
        yield f"```python\n{_call(f'hcp.{name}', value)}\n```"
    yield _linked(inspect.cleandoc(value.__doc__))
    if inspect.isclass(value) and (members := [*_fields(value), *_methods(value)]):
        rows = (f"| `{member}` | {_as_cell(text)} |" for member, text in members)
        yield "\n".join(["| member | meaning |", "| --- | --- |", *rows])


def _has_constructor(kind: type) -> bool:
    """One that users call, and that its table of members does not already show."""
    return "__init__" in vars(kind) and not is_dataclass(kind) and not issubclass(kind, Exception)


def _call(name: str, function: object) -> str:
    """A signature without its annotations, which name types that are not public."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    listed = str(inspect.Signature([each for each in bare if each.name != "self"]))
    return textwrap.fill(name + listed, WIDTH, subsequent_indent="    ")


def _fields(kind: type) -> Iterator[tuple[str, str]]:
    """A field is explained by the comment on its line, or else by the one just above."""
    source = textwrap.dedent(inspect.getsource(kind))
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {token.start[0]: token for token in tokens if token.type == tokenize.COMMENT}
    for node in ast.parse(source).body[0].body:
        if isinstance(node, ast.AnnAssign) and not node.target.id.startswith("_"):
            comment = comments.get(node.lineno) or comments.get(node.lineno - 1)
            if not comment or (comment.start[0] < node.lineno and comment.line.strip()[0] != "#"):
                raise SystemExit(f"{kind.__name__}.{node.target.id} needs a comment")
            yield node.target.id, comment.string.removeprefix("# ")


def _methods(kind: type) -> Iterator[tuple[str, str]]:
    for name, member in vars(kind).items():
        if not name.startswith("_") and (callable(member) or isinstance(member, property)):
            if not member.__doc__:
                raise SystemExit(f"{kind.__name__}.{name} needs a docstring")
            yield _call(name, member) if callable(member) else name, member.__doc__


def _as_cell(text: str) -> str:
    return " ".join((text[0].upper() + text[1:]).removesuffix(".").split())


def _linked(text: str) -> str:
    return re.sub(r"docs/([\w/-]+\.md)", r"[docs/\1](../\1)", text)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
