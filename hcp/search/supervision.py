"""What surrounds a run of a model's code: its seed and the watchdog."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from hcp.model.definition import Model
from hcp.model.running.kernel import Kernel
from hcp.model.running.randomness import reseed
from hcp.model.running.watchdog import GRACE, HookCut, Overdue, Watchdog
from hcp.search.options import Options
from hcp.search.result import Result
from hcp.search.session import Clock

# For the hooks that check and describe an answer: to end one of them is to lose it.
LAST_GRACE = 10.0


@dataclass
class Supervision:
    watchdog: Watchdog
    notes: list[str] = field(default_factory=list)
    has_searched: bool = False
    interrupted: bool = False


class _Current(threading.local):
    supervision: Supervision | None = None


_current = _Current()


def supervised(solve: Callable[[], Result], model: Model, options: Options) -> Result:
    """A hook that outlasts the time limit ends the run as the limit would, with a note."""
    clock, outer = Clock(options.time_limit), _current.supervision
    _current.supervision = own = Supervision(Watchdog(lambda: clock.left, GRACE))
    try:
        with model.seeded(options.seed), own.watchdog:
            result = solve()
    except Overdue as overdue:
        if own.has_searched:
            raise
        own.notes.append(str(overdue))
        result = Result(status="unknown", stop_reason="time_limit", seconds=clock.seconds)
    finally:
        _current.supervision = outer
    if own.notes and result.stop_reason not in ("finished", "interrupted"):
        result = replace(result, stop_reason="time_limit")
    return replace(result, notes=(*result.notes, *own.notes))


@contextmanager
def searching(kernel: Kernel) -> Iterator[Supervision]:
    """Ctrl-C, or a hook that is ended, leaves the search with what it has found and proved."""
    own = _current.supervision or Supervision(Watchdog())
    own.watchdog.grace, own.interrupted = GRACE, False
    reseed()
    try:
        with kernel.explaining():
            yield own
    except (KeyboardInterrupt, HookCut) as error:
        account = own.watchdog.account_of(error)
        if account is None and isinstance(error, HookCut):
            raise  # this search runs inside a hook of another
        own.notes += [account] if account else []
        own.interrupted = own.watchdog.interrupted or isinstance(error, KeyboardInterrupt)
    finally:
        own.watchdog.grace, own.has_searched = LAST_GRACE, True
