"""The errors that users meet. Each message is one line that names the cause."""

import re

_USER_AND_PASSWORD = re.compile(r"""(?<=:/)(/?)[^\s/:@'"]*:(?!\d+/)[^\s@'"]*@""")
_STORE_QUERY = re.compile(
    r"""(\b(?:s3|gs|gcs|hdfs|viewfs|abfss?|fsspec\+\w+):/[^\n?'"]*)\?\w+=[^\s'"]*[^\s'":,;.)\\]"""
)


def without_secrets(text: str) -> str:
    """URIs lose their passwords, and those of stores their queries, which hold tokens and hosts."""
    return _STORE_QUERY.sub(r"\1", _USER_AND_PASSWORD.sub(r"\1", text))


class InputError(ValueError):
    """A file, option or model cannot be used as given."""

    def __init__(self, *parts: object) -> None:
        super().__init__(*(without_secrets(p) if isinstance(p, str) else p for p in parts))


class ModelError(InputError):
    """A model does not load, does not compile, or fails while it runs."""


class Violation(ValueError):
    """A solution breaks a rule of its problem."""
