"""What a command says when a user's model crashes the process, or has to be interrupted."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from hcp.cli.common import tell
from hcp.files.messages import printable

if TYPE_CHECKING:
    from hcp.model.definition import Model


@contextmanager
def guarding(model: "Model") -> Iterator[None]:
    """Only a command may take over the process's signals; a library leaves them to its caller."""
    from hcp import _native

    name = printable(str(model.path)).encode(errors="backslashreplace").decode()
    _native.guard_process(name if model.is_users else "")
    try:
        yield
    except KeyboardInterrupt as interrupt:
        if interrupt.args:
            tell(interrupt)
        raise
    finally:
        _native.guard_process("")
