"""The compiled model must agree with plain Python along a few sampled paths.

This is a net under the compiler's own rules. Its work is counted in lines of Python, so it is as
short on any instance. Machine code gets the whole sample before its first search. After each
search it gets a sample in proportion to the nodes, so that small searches stay cheap.
"""

import gc
import random
import sys
import warnings
from collections.abc import Sequence
from copy import deepcopy
from types import FrameType
from typing import Any

import numpy as np

from hcp.errors import ModelError
from hcp.model.compiler.dependencies import fingerprint, reach, source_function
from hcp.model.definition import Model
from hcp.model.faults import at_definition
from hcp.model.layout import STAGE
from hcp.model.protocols import Function
from hcp.model.running.addresses import deciding_hooks, is_built_in
from hcp.model.running.direct import DirectCalls, RaisedError
from hcp.model.running.interpreted import Arrival, Interpreter
from hcp.model.running.kernel import Kernel
from hcp.model.running.replay import brief
from hcp.model.running.widening import widened_data
from hcp.model.state import State, values_of
from hcp.model.stopwatch import one_off

_LINES_A_STEP = 210
_FEWEST_STEPS, _MOST_STEPS = 4, 48
_NODES_A_STEP = 10_000  # these take at least twenty times as long as a step in Python
_ACTIONS_A_STATE = 3
_LARGEST_TABLES = 2**22  # bytes; they are copied, since a hook may write to them
_agreed: set[tuple[int, ...]] = set()  # the addresses of entries that passed the whole sample


class _InconclusiveError(BaseException):
    """Python failed, or used up its lines. It passes any `except Exception` in a hook."""


class _DifferenceError(Exception):
    pass


def compare_with_python(kernel: Kernel) -> None:
    """Before a search."""
    if (code := tuple(kernel.entries.values())) not in _agreed:
        _compare(kernel, _MOST_STEPS)
        _agreed.add(code)


def compare_after_search(kernel: Kernel, nodes: int) -> None:
    _compare(kernel, min(_FEWEST_STEPS + nodes // _NODES_A_STEP, _MOST_STEPS))


def _compare(kernel: Kernel, steps: int) -> None:
    """Raises a ModelError at a difference. A failure on either side is left for the search."""
    model = kernel.model
    if is_built_in(model) or not _is_repeatable(model):
        return
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(over="raise"):
            _Sampler(kernel, steps).run()
    except (_InconclusiveError, RaisedError):
        return
    except _DifferenceError as difference:
        with one_off():
            if not _wraps_on_purpose(model):
                raise ModelError(str(difference)) from None


def _is_repeatable(model: Model) -> bool:
    reached = reach(deciding_hooks(model))
    owners = (getattr(value, "__self__", value) for value in reached.values)
    modules = {getattr(owner, "__name__", type(owner).__module__) for owner in owners}
    homes = {getattr(value, "__module__", None) for value in reached.values}
    return not any(
        "random" in str(name) or name == "print" for name in {*reached.names, *modules, *homes}
    )


def _wraps_on_purpose(model: Model) -> bool:
    """Kept on disk, since finding out takes Numba."""
    from hcp.model.compiler import store

    hooks = deciding_hooks(model)
    key = "wraps on purpose", fingerprint(hooks, model.layout)
    if (answer := store.read(key)) is None:
        from hcp.model.compiler.program import plan_for

        store.write(key, answer := bytes([plan_for(model, hooks).departs]))
    return bool(answer[0])


class _Sampler:
    """Python goes first, so compiled code is never the one to meet an endless loop."""

    def __init__(self, kernel: Kernel, steps: int) -> None:
        self._kernel, self._model = kernel, kernel.model
        arrays = [part for part in reach(kernel.tables).values if isinstance(part, np.ndarray)]
        self._has_tables = sum(array.nbytes for array in arrays) <= _LARGEST_TABLES
        tables = kernel.tables if self._has_tables else None
        self._compiled = DirectCalls(kernel, deepcopy(tables))
        self._plain = Interpreter(self._model, kernel.data, unjitted=True)
        self._tables = widened_data(self._model, deepcopy(tables)) if tables else tables
        self._lines, self._steps, self._random = _LINES_A_STEP * steps, steps, random.Random(0)

    def run(self) -> None:
        while self._steps > 0:
            self._steps -= 1
            start = self._in_python(self._plain.start)
            if isinstance(start, str):
                return
            (words, reward), state = self._compiled.start(), start.state
            self._same_arrival("initial", "the first state", words, reward, start, state)
            while words[STAGE] < self._kernel.stages and (child := self._advance(words, state)):
                words, state = child

    def _advance(self, words: np.ndarray, state: State) -> tuple[np.ndarray, State] | None:
        actions: Sequence[int] = range(self._kernel.actions)
        if self._uses("bound"):
            plain = self._in_python(self._plain.call, "bound", self._tables, state)
            self._same("bound", "the bound", self._compiled.bound(words), plain, state)
        if self._uses("candidates"):
            actions = sorted(self._in_python(self._plain.candidates, self._tables, state))
            found = sorted(self._compiled.candidates(words))
            self._same("candidates", "the list of candidates", found, actions, state)
        if self._kernel.dominance and self._model.has("forced"):
            only = self._in_python(self._plain.forced, state)
            actions = actions if only is None else [only]
        children: list[tuple[np.ndarray, State]] = []
        for action in self._random.sample(actions, min(len(actions), _MOST_STEPS)):
            if len(children) < _ACTIONS_A_STATE and (child := self._step(words, state, action)):
                children.append(child)
        return children[0] if children and self._steps > 0 else None

    def _uses(self, entry: str) -> bool:
        return self._has_tables and entry in self._kernel.entries

    def _step(
        self, words: np.ndarray, state: State, action: int
    ) -> tuple[np.ndarray, State] | None:
        dominance = self._kernel.dominance
        plain = self._in_python(self._plain.advance, state, action, dominance)
        found, is_ruled_out = self._compiled.step(words, action, dominance), isinstance(plain, str)
        hook, what = plain if is_ruled_out else "is_valid", f"whether action {action} is on offer"
        self._same(hook, what, bool(found), not is_ruled_out, state)
        if not found:
            return None
        self._steps -= 1
        self._same_arrival("transition", f"action {action}", *found, plain, state)
        return found[0], plain.state

    def _in_python(self, function: Function, *arguments: object) -> Any:
        def count(frame: FrameType, event: str, argument: object) -> Function | None:
            if frame.f_globals.get("__name__", "").startswith(("hcp.", "numba")):
                return None
            self._lines -= 1
            if self._lines < 0:
                raise _InconclusiveError
            return count

        before, collects = sys.gettrace(), gc.isenabled()
        gc.disable()  # the finalizers of other objects would be counted, and cut short
        sys.settrace(count)
        try:
            return function(*arguments)
        except Exception:
            raise _InconclusiveError from None
        finally:
            sys.settrace(before)
            if collects:
                gc.enable()

    def _same_arrival(
        self,
        hook: str,
        what: str,
        words: np.ndarray,
        reward: float | None,
        plain: Arrival,
        at: State,
    ) -> None:
        state = what if hook == "initial" else f"the child by {what}"
        self._same_state(hook, state, words, plain.state, at)
        if self._model.ends_early:
            is_final = bool(words[STAGE] == self._kernel.stages)
            self._same("is_final", f"whether {state} is final", is_final, plain.is_final, at)
        if plain.is_final and self._model.has("final_reward"):
            hook, what = "final_reward", f"{what}, with the final reward,"
        elif hook == "initial":
            hook = "initial_reward"
        self._same(hook, f"the reward of {what}", reward, plain.reward, at)

    def _same_state(self, hook: str, what: str, words: np.ndarray, plain: State, at: State) -> None:
        fields = values_of(self._kernel.plain(words)) | {
            "stage": plain.stage
        }  # a final one skips ahead
        for name, found in fields.items():
            expected = values_of(plain)[name]
            # A mask may fill the sign bit.
            if type(found) is not int or type(expected) is not int or (found - expected) % 2**64:
                self._same(hook, f"{name} in {what}", found, expected, at)

    def _same(self, hook: str, what: str, found: object, plain: object, state: State) -> None:
        if found == plain or (_has_floats(found) and _are_close(found, plain)):
            return
        code = source_function(getattr(self._model.module, hook)).__code__  # type: ignore[union-attr]
        cause = f"{what} is {found} in compiled code, but {plain} in plain Python"
        raise _DifferenceError(
            f"{at_definition(code.co_filename, code.co_firstlineno, cause)}, at {brief(state)}"
        )


def _has_floats(found: object) -> bool:
    return any(isinstance(part, float) for part in (found if type(found) is tuple else [found]))


def _are_close(found: object, plain: object) -> bool:
    """Sums and functions of floats are rounded in another order, or by another library."""
    return np.allclose(
        np.array(found, float), np.array(plain, float), rtol=1e-6, atol=1e-6, equal_nan=True
    )
