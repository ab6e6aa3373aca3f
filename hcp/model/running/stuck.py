"""Which compiled hook did not return. Machine code cannot say, so the step is run in Python."""

import time
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.hooks import EXPANDING_HOOKS
from hcp.model.protocols import Data, Function
from hcp.model.running.interpreted import Interpreter
from hcp.model.running.watchdog import Overdue, Watchdog
from hcp.model.state import State

_SECONDS_A_CALL, _SECONDS_IN_ALL = 0.2, 1.0


def place_of_hook(model: Model, hook: Function | None) -> str:
    code = getattr(getattr(hook, "py_func", hook), "__code__", None)
    if code is None:
        return f"{model.path}: {hook}"
    return f"{code.co_filename}, line {code.co_firstlineno}: {code.co_name}"


def place_in_expansion(model: Model, data: Data, words: Sequence[int]) -> str:
    """One entry runs several hooks."""
    plain = Interpreter(model, data)
    state = model.layout.unpack(model.module.State, plain.set_size, np.array(words, np.int64))
    watchdog = Watchdog(lambda: 0, _SECONDS_A_CALL)
    with suppress(InputError):
        try:
            with watchdog, np.errstate(all="ignore"):
                _expand(plain, state, time.perf_counter() + _SECONDS_IN_ALL)
        except Overdue:
            return watchdog.place or str(model.path)
    return f"{model.path}: {' or '.join(filter(model.has, EXPANDING_HOOKS))}"


def _expand(plain: Interpreter, state: State, deadline: float) -> None:
    for action in range(plain.actions):
        if time.perf_counter() > deadline:
            return
        if not plain.is_valid(state, action):
            continue
        if not (plain.model.has("is_dominated") and plain.call("is_dominated", state, action)):
            plain.is_dead_end(plain.step(state, action)[0])
