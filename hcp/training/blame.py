"""Naming the training instance that a model refuses, or fails on."""

from collections.abc import Iterator
from contextlib import contextmanager

from hcp.errors import InputError, ModelError, Violation


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put the name before an error's message, unless a reader has already. It may be empty."""
    try:
        yield
    except (InputError, Violation) as error:
        kind = ModelError if isinstance(error, ModelError) else InputError
        message = str(error)
        raise kind(message if message.startswith(name) else f"{name}: {message}") from None
