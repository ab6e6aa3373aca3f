"""Which column a heading means, however it is spelled."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

from hcp.files.units import units_named, words_of

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_LONGEST_HEADING = 100
_CLOCK_LAYOUTS = ("hhmm", "hmm", "hhmmss", "mmss")


class Heading(NamedTuple):
    key: str
    unit: str  # what follows the name, as in `service (min)`


def split_heading(text: str) -> tuple[list[str], str]:
    """The words outside brackets, and the remark inside them."""
    text = text[:_LONGEST_HEADING]
    remark = unicodedata.normalize("NFKC", " ".join(_BRACKETS.findall(text))).casefold()
    return words_of(_BRACKETS.sub(" ", text)), remark.strip().removeprefix("in ").rstrip(".")


class Vocabulary:
    """The spellings of each column. Case, accents, spaces and punctuation do not matter."""

    def __init__(self, spellings: Mapping[str, str], units: str = "") -> None:
        """`units` are words that may follow a name, besides the units of time and length."""
        self._keys = {word: key for key, words in spellings.items() for word in words.split()}
        self._units = {*units.split(), *_CLOCK_LAYOUTS}

    def __str__(self) -> str:
        return ", ".join(dict.fromkeys(self._keys.values()))

    def look_up(self, text: str) -> Heading | None:
        words, remark = split_heading(text)
        if words[-1:] == ["s"] and (key := self._keys.get("".join(words[:-1]))):
            return Heading(key, "s")  # `open_s` is not `opens`
        if key := self._keys.get("".join(words)):
            return Heading(key, remark)
        for name, unit in self._names_and_units(words):
            if key := self._keys.get(name):
                return Heading(key, f"{unit} {remark}".strip())
        return None

    def _names_and_units(self, words: list[str]) -> list[tuple[str, str]]:
        """The ways to read `service_s`, `service in hours`, `servicemins`, `minutes of service`."""
        found = []
        for at in range(len(words) - 1, 0, -1):
            name, unit = "".join(word for word in words[:at] if word != "in"), words[at:]
            if self._is_unit("".join(unit)) or all(map(self._is_unit, unit)):
                found.append((name, " ".join(unit)))
        if len(words) > 2 and words[1] in ("of", "for") and self._is_unit(words[0]):
            found.append(("".join(words[2:]), words[0]))
        joined = "".join(words)
        cuts = range(max(1, len(joined) - 12), len(joined) - 2)  # a glued unit has three letters
        return found + [(joined[:at], joined[at:]) for at in cuts if self._is_unit(joined[at:])]

    def _is_unit(self, word: str) -> bool:
        """A `start day` or a `due week` is a date, not an amount."""
        return word in self._units or (word not in ("day", "week") and bool(units_named(word)))

    def resembles(self, text: str, key: str) -> bool:
        """Whether an unknown heading is nearly a spelling of `key`, or starts with `key`."""
        words, _ = split_heading(text)
        letters = "".join(word for word in words if not self._is_unit(word))
        spellings = [word for word, meaning in self._keys.items() if meaning == key]
        return letters.startswith(key) or bool(get_close_matches(letters, spellings, cutoff=0.85))
