"""Which declared name a name in a model's file may have been meant for."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from typing import NamedTuple

from hcp.model.hooks import Constant, Hook

_FILLERS = {"is", "has", "get", "compute", "calc", "calculate", "make", "the", "my", "n", "num"}
_FILLERS |= {"number", "of", "fn", "func", "function", "hook", "should", "can"}
_AMERICAN = (("ize", "ise"), ("iza", "isa"), ("bor", "bour"))
_LEAST_LIKENESS = 0.8


class Likeness(NamedTuple):
    score: float
    is_spelling: bool  # else it is another word for the same thing
    declared: Hook | Constant


def likenesses(name: str, among: Iterable[Hook | Constant]) -> list[Likeness]:
    """The closest first."""
    found, stem = [], _stem(name)
    for declared in among:
        closeness = _closeness(stem, _stem(declared.name))
        if closeness < 1 and stem in map(_stem, declared.synonyms.split()):
            found.append(Likeness(0.99, False, declared))
        elif closeness:
            found.append(Likeness(closeness, True, declared))
        elif _words(declared.name) <= _words(name):  # as in `knapsack_bound`
            found.append(Likeness(0.5, False, declared))
    return sorted(found, key=lambda likeness: -likeness.score)


def _split(name: str) -> list[str]:
    words = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]
    return [word for word in words if word not in _FILLERS]


def _words(name: str) -> set[str]:
    return set(_split(name))


def _stem(name: str) -> str:
    """The same whatever the case, underscores, filler words, plural or side of the Atlantic."""
    stem = "".join(_split(name)).removeprefix("is").removesuffix("s")
    for american, british in _AMERICAN:
        stem = stem.replace(american, british)
    return stem


def _closeness(one: str, other: str) -> float:
    """From 0 to 1; 0 unless they differ by a slip of the hand."""
    ratio = SequenceMatcher(None, one, other).ratio()
    same_length = len(one) == len(other) > 3
    is_slip = same_length and (
        sorted(one) == sorted(other) or sum(a != b for a, b in zip(one, other, strict=True)) == 1
    )
    return ratio if ratio >= _LEAST_LIKENESS or is_slip else 0
