"""The one declaration of each search option.

`hcp.solve`, the command line, suites, sweeps and docs/reference/search.md follow from it. It
imports nothing heavy, so that `hcp --help` stays quick.
"""

import inspect
import os
from collections.abc import Callable, Iterable
from typing import Annotated, Literal, NamedTuple, TypedDict, get_args

Search = Literal["auto", "local", "beam", "bab", "ilds", "rbs", "greedy"]
Pruning = Literal["basic", "dominance", "full"]
BeamRank = Literal["bound", "policy", "both"]
NameOrPath = str | os.PathLike[str]
Size = int | str  # bytes, or text such as "2GB"

SEARCHES: tuple[Search, ...] = get_args(Search)
_ON_BEAMS: tuple[Search, ...] = ("auto", "local", "beam")
LUBY_SCALE = 128


class Option(NamedTuple):
    """A switch has no `metavar`. Its flag gives the opposite of its default, and `help` says so."""

    metavar: str
    help: str
    default: object = None  # None leaves the choice to hcp
    searches: tuple[Search, ...] = SEARCHES  # those that it applies to
    least: float | None = None
    above: float | None = None
    below: float | None = None

    def flag(self, name: str) -> str:
        return ("--no-" if self.default is True else "--") + name.replace("_", "-")


class Keywords(TypedDict, total=False):
    search: Annotated[Search | None, Option("NAME", f"{', '.join(SEARCHES)}; auto by default.")]
    guide: Annotated[
        NameOrPath | None,
        Option("NAME", "learned, bound, random, a hand rule, dqn, ppo, or a trained policy."),
    ]
    pruning: Annotated[Pruning, Option("LEVEL", "basic, dominance or full (default).", "full")]
    cache: Annotated[bool, Option("", "Do not keep a policy's predictions.", True)]
    time_limit: Annotated[float | None, Option("SECONDS", "For each instance.", least=0)]
    node_limit: Annotated[int | None, Option("N", "For each instance.", least=0, below=2**62)]
    memory_limit: Annotated[Size | None, Option("SIZE", "Such as 500MB or 2GB.")]
    seed: Annotated[
        int, Option("N", "For the random choices; 0 by default.", 0, least=0, below=2**63)
    ]
    threads: Annotated[int, Option("N", "Search on this many cores.", 1, least=1, below=1025)]
    beam_width: Annotated[
        int | None, Option("N", "One pass at this width.", searches=("beam",), least=1, below=2**30)
    ]
    beam_rank: Annotated[
        BeamRank | None, Option("BY", "Rank by bound, policy or both.", searches=("beam",))
    ]
    max_discrepancies: Annotated[
        int | None, Option("N", "Stop after this many.", searches=("ilds",), least=0, below=2**30)
    ]
    max_restarts: Annotated[
        int | None, Option("N", "Stop after this many.", searches=("rbs",), least=0, below=2**62)
    ]
    luby_scale: Annotated[
        int | None,
        Option(
            "N",
            f"Failures in the shortest run; {LUBY_SCALE} by default.",
            searches=("rbs",),
            least=1,
            below=2**31,
        ),
    ]
    temperature: Annotated[
        float | None,
        Option(
            "T", "Of the softmax over the guide's scores.", searches=("rbs", *_ON_BEAMS), above=0
        ),
    ]


OPTIONS: dict[str, Option] = {
    name: get_args(hint)[1] for name, hint in Keywords.__annotations__.items()
}
TYPES = {name: get_args(hint)[0] for name, hint in Keywords.__annotations__.items()}


def spell_out(
    function: Callable[..., object], keywords: Iterable[tuple[str, object, object]]
) -> None:
    """In the signature, replace `**options` by keywords: each a name, a type and a default."""
    signature = inspect.signature(function)
    own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind, default=default)
        for name, kind, default in keywords
    ]
    ordered = sorted([*added, *own], key=lambda each: each.kind)
    vars(function)["__signature__"] = signature.replace(parameters=ordered)
