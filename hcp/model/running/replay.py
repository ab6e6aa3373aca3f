"""Compiled code can only say that it failed. Running that step again in Python tells where."""

import numpy as np

from hcp import _native
from hcp.errors import ModelError
from hcp.model.protocols import CompiledModel
from hcp.model.running.addresses import deciding_hooks
from hcp.model.running.direct import DirectCalls, RaisedError
from hcp.model.running.interpreted import Interpreter
from hcp.model.state import State


def explain_failure(
    kernel: CompiledModel, entry: str, cause: str, words: list[int], actions: list[int]
) -> ModelError:
    """`cause` is empty where the model raised an exception."""
    state = kernel.plain(np.array(words, np.int64))
    if not cause and (located := _departure(kernel, entry, np.array(words, np.int64))):
        return ModelError(f"{located}, at {brief(state)}")
    if not cause or _native.has_crashed():
        try:
            with np.errstate(all="raise"):
                _run_again(kernel, entry, state, actions)
        except ModelError as error:
            return ModelError(f"{error}, at {brief(state)}")
        cause = cause or f"compiled code raised an exception in {entry}"
    return ModelError(f"{kernel.model.path}: {cause}, at {brief(state)}")


def _departure(kernel: CompiledModel, entry: str, words: np.ndarray) -> ModelError | None:
    """Python would go on where 64 bits do not suffice, so the machine code is asked for these."""
    direct = DirectCalls(kernel, kernel.tables)
    try:
        if entry == "initial":
            direct.initial()
        elif entry == "expand":
            for action in direct.candidates(words):
                direct.step(words, action, kernel.dominance)
            for action in range(kernel.actions):  # as when a solution is offered
                direct.step(words, action, dominance=False)
        elif entry in ("bound", "candidates"):
            getattr(direct, entry)(words)
    except RaisedError as raised:
        if raised.departure:
            return raised.departure.located(deciding_hooks(kernel.model))
    return None


def _run_again(kernel: CompiledModel, entry: str, state: State, actions: list[int]) -> None:
    model, hook = Interpreter(kernel.model, kernel.data), kernel.hooks.get(entry) or entry
    if entry == "initial":
        model.start()
    elif entry == "bound":
        model.call(hook, kernel.tables, state)
    elif entry == "candidates":
        model.candidates(kernel.tables, state)
    elif entry == "features":
        out = np.zeros((len(actions), kernel.native.feature_count), np.float32)
        model.call(hook, state, np.array(actions, np.int32), out)
    elif entry == "rule":
        for action in actions:
            model.call(hook, state, action)
    else:
        for dominance in (kernel.dominance, False):  # as when a solution is offered
            for action in range(model.actions):
                model.advance(state, action, dominance)


def brief(state: State) -> str:
    text = repr(state)
    return text if len(text) <= 200 else text[:200] + "…"
