"""What `hcp check` answers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from hcp.errors import InputError, Violation


@dataclass(frozen=True, kw_only=True)
class Mistake:
    """Something that a model gets wrong, and where to see it."""

    part: str  # the hook or declaration at fault
    message: str  # what is wrong with it
    instance: str  # a file's name, or how the instance was generated
    text: str  # the instance as a file; empty where it is one already
    actions: tuple[int, ...] | None  # they lead to `state`; None where no state is at fault
    state: str | None  # the state at fault, as text


@dataclass(frozen=True, kw_only=True)
class Findings:
    """The mistake on the smallest failing instance, if there is one, and how far the check went."""

    mistake: Mistake | None  # None if the model passed
    instances: int  # how many instances were tried
    states: int  # how many states were visited in them
    notes: tuple[str, ...]  # doubts that are not mistakes


class Found(Exception):
    """Ends the check of an instance, whose name is added further up."""

    def __init__(
        self, part: str, message: str, actions: Sequence[int] | None = None, state: object = None
    ) -> None:
        super().__init__(message)
        self.part = part
        self.actions = None if actions is None else tuple(actions)
        self.state = None if state is None else repr(state)


@contextmanager
def blaming(part: str, actions: Sequence[int] | None = None) -> Iterator[None]:
    """An error inside is a mistake of that part of the model."""
    try:
        yield
    except (InputError, Violation) as error:
        raise Found(part, str(error), actions) from None
