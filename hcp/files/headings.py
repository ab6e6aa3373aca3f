"""Which column a heading means, however it is spelled."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

from hcp.files.clock import minutes_in

_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_LONGEST_HEADING = 100


class Heading(NamedTuple):
    key: str
    unit: str  # what follows the name, as in `service (min)`


class Vocabulary:
    """The spellings of each column. Case, accents, spaces and punctuation do not matter."""

    def __init__(self, spellings: Mapping[str, str]) -> None:
        self._keys = {word: key for key, words in spellings.items() for word in words.split()}

    def __str__(self) -> str:
        return ", ".join(dict.fromkeys(self._keys.values()))

    def look_up(self, text: str) -> Heading | None:
        text = re.sub("(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST_HEADING])
        text = unicodedata.normalize("NFKD", text).casefold()
        unit = "".join(_BRACKETS.findall(text)).strip().removeprefix("in ").rstrip(".")
        words = re.findall(r"[^\W_]+|%", re.sub("[\u0300-\u036f]", "", _BRACKETS.sub(" ", text)))
        if key := self._keys.get("".join(words)):
            return Heading(key, unit)
        if len(words) > 1 and (minutes_in(words[-1]) or words[-1] in ("km", "%")):
            key = self._keys.get("".join(word for word in words[:-1] if word != "in"))
            return Heading(key, words[-1]) if key else None
        return None

    def resembles(self, text: str, key: str) -> bool:
        """Whether an unknown heading is nearly a spelling of `key`, or starts with `key`."""
        letters = re.sub(r"[\W_]", "", text[:_LONGEST_HEADING].casefold())
        spellings = [word for word, meaning in self._keys.items() if meaning == key]
        return letters.startswith(key) or bool(get_close_matches(letters, spellings, cutoff=0.85))
