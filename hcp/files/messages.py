"""One-line messages that say where a file is wrong."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from hcp.errors import InputError

_LONGEST_QUOTE = 40
_LONGEST_LIST = 8


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise InputError(f"{source}{joint}{error}") from None


def quoted(text: str) -> str:
    """A user's text, short and on one line."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listed(texts: Iterable[str]) -> str:
    texts = list(texts)
    rest = len(texts) - _LONGEST_LIST
    return ", ".join(texts[:_LONGEST_LIST]) + (f" and {rest} more" if rest > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(" " if ch < " " or "\x7f" <= ch <= "\x9f" else ch for ch in text)
