"""A constraint's text as a stream of tokens."""

import re
from typing import NamedTuple

from hcp.errors import InputError

_TOKEN = re.compile(
    r"""(?P<number>[0-9]{1,18}(?:\.[0-9]{1,18})?(?!\w)) | (?P<word>\w+) | \#.*
    | (?P<quoted>"[^"]*"|'[^']*'|“[^”]*”) | (?P<symbol>->|=>|\.\.|[<>=!]=|\S)""",
    re.VERBOSE,
)
_SPELLINGS = {"==": "=", "=>": "->", "→": "->", "≤": "<=", "≥": ">=", "≠": "!=", "implies": "->"}


class Token(NamedTuple):
    kind: str  # number, word, quoted, symbol or end
    text: str

    @property
    def keyword(self) -> str:
        """How it reads as part of the syntax, which a quoted name never is."""
        text = self.text.lower()
        return "" if self.kind == "quoted" else _SPELLINGS.get(text, text)


class Tokens:
    def __init__(self, text: str) -> None:
        self._tokens = [
            Token(match.lastgroup, match[0][1:-1] if match.lastgroup == "quoted" else match[0])
            for match in _TOKEN.finditer(text)
            if match.lastgroup
        ]
        self._position = 0

    def __bool__(self) -> bool:
        return self._position < len(self._tokens)

    def peek(self, ahead: int = 0) -> Token:
        position = self._position + ahead
        return self._tokens[position] if position < len(self._tokens) else Token("end", "")

    def take(self) -> Token:
        self._position += 1
        return self.peek(-1)

    def sees(self, *keywords: str) -> bool:
        return all(self.peek(ahead).keyword == word for ahead, word in enumerate(keywords))

    def accept(self, *keywords: str) -> bool:
        if seen := self.sees(*keywords):
            self._position += len(keywords)
        return seen

    def expect(self, keyword: str) -> None:
        if not self.accept(keyword):
            raise self.unexpected(repr(keyword))

    def after_bracket(self) -> str:
        """The keyword that follows the round bracket which opens here."""
        depth = ahead = 0
        while (depth or not ahead) and self.peek(ahead).kind != "end":
            depth += {"(": 1, ")": -1}.get(self.peek(ahead).keyword, 0)
            ahead += 1
        return self.peek(ahead).keyword

    def unexpected(self, wanted: str) -> InputError:
        found = repr(self.peek().text) if self else "the end"
        return InputError(f"expected {wanted}, but found {found}")
