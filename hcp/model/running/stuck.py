"""Which compiled hook did not return. Machine code cannot say, so the step is run in Python."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.hooks import EXPANDING_HOOKS, STARTING_HOOKS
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


def place_in_start(model: Model, data: Data) -> str:
    if not any(map(model.has, STARTING_HOOKS[1:])):
        return place_of_hook(model, model.module.initial)
    return _place_in(Interpreter(model, data).start, model, STARTING_HOOKS)


def place_in_expansion(model: Model, data: Data, words: Sequence[int]) -> str:
    plain = Interpreter(model, data)
    state = model.layout.unpack(model.module.State, plain.extent, np.array(words, np.int64))
    return _place_in(lambda: _expand(plain, state), model, EXPANDING_HOOKS)


def _place_in(step: Callable[[], object], model: Model, hooks: Sequence[str]) -> str:
    """One entry runs several hooks."""
    watchdog = Watchdog(lambda: 0, _SECONDS_A_CALL)
    with suppress(InputError):
        try:
            with watchdog, np.errstate(all="ignore"):
                step()
        except Overdue:
            return watchdog.place or str(model.path)
    return f"{model.path}: {' or '.join(filter(model.has, hooks))}"


def _expand(plain: Interpreter, state: State) -> None:
    deadline = time.perf_counter() + _SECONDS_IN_ALL
    for action in range(plain.actions):
        if time.perf_counter() > deadline:
            return
        plain.advance(state, action, dominance=True)
