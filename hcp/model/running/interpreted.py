"""A model run as plain Python: slow, but with Python's own errors and line numbers."""

from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np

from hcp.errors import ModelError, Violation
from hcp.model.faults import call_hook
from hcp.model.protocols import Data, Function, Recurrence
from hcp.model.running.widening import widened_data, with_wide_globals
from hcp.model.state import State


class Interpreter:
    def __init__(self, model: Recurrence, data: Data, *, unjitted: bool = False) -> None:
        """`unjitted` runs even the helpers that are marked for compiling as Python."""
        self._unjitted = unjitted
        self.model, self.data = model, widened_data(model, data)
        self._functions: dict[Function, Function] = {}
        self.stages, self.actions, self.set_size = model.sizes(data)

    def call(self, hook: str | Function, *args: object) -> Any:
        function = getattr(self.model.module, hook) if isinstance(hook, str) else hook
        if function not in self._functions:
            plain = getattr(function, "py_func", function)
            self._functions[function] = with_wide_globals(plain, self._unjitted)
        return call_hook(self._functions[function], self.data, *args)

    def initial(self) -> State:
        state = self.model.layout.blank(self.model.module.State, self.set_size)
        self.call("initial", state)
        return state

    def is_valid(self, state: State, action: int) -> bool:
        return bool(self.call("is_valid", state, action))

    def is_dead_end(self, state: State) -> bool:
        return self.model.has("is_dead_end") and bool(self.call("is_dead_end", state))

    def step(self, state: State, action: int) -> tuple[State, float]:
        """The child and the reward."""
        child = copy(state)
        reward = self.call("transition", child, action)
        if not isinstance(reward, int | float | np.number | np.bool_):
            raise ModelError(f"{self.model.path}: transition must return a number, not {reward!r}")
        vars(child)["stage"] += 1
        return child, reward.item() if isinstance(reward, np.generic) else reward

    def replay(self, actions: Sequence[int]) -> float:
        """The total of the rewards along a solution."""
        if len(actions) != self.stages:
            raise Violation(f"a solution has {self.stages} decisions, not {len(actions)}")
        state, total = self.initial(), 0
        for stage, action in enumerate(actions):
            if not (0 <= action < self.actions and self.is_valid(state, action)):
                raise Violation(f"action {action} is not valid at stage {stage}")
            state, reward = self.step(state, action)
            total += reward  # type: ignore[assignment]
        if self.is_dead_end(state):
            raise Violation("the solution ends in a dead end")
        return total
