"""A model run as plain Python: slow, but with Python's own errors and line numbers."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np

from hcp.errors import ModelError, Violation
from hcp.model.faults import call_hook
from hcp.model.layout import Extent
from hcp.model.loading.validation import returns_set
from hcp.model.protocols import Data, Function, Recurrence, Tables
from hcp.model.running.widening import widened_data, with_wide_globals
from hcp.model.state import Set, State

_COMBINATIONS: dict[str, Function] = {"min": add, "max": add, "minimax": max, "maximin": min}


class Arrival(NamedTuple):
    """A state as the engine meets it. Even a final one has its true `stage`."""

    state: State
    reward: float | None  # with the final reward; only the first state may have none
    is_final: bool


def check_length(model: Recurrence, stages: int, length: int) -> None:
    if length > stages or (length < stages and not model.ends_early):
        most = "at most " * model.ends_early
        raise Violation(f"a solution has {most}{stages} decisions, not {length}")


class Interpreter:
    def __init__(self, model: Recurrence, data: Data, *, unjitted: bool = False) -> None:
        """`unjitted` runs even the helpers that are marked for compiling as Python."""
        self._unjitted = unjitted
        self.model, self.data = model, widened_data(model, data)
        self._functions: dict[Function, Function] = {}
        self.stages, self.actions, self.set_size = model.sizes(data)
        self.extent = Extent(self.set_size, model.array_lengths(data))

    def call(self, hook: str | Function, *args: object) -> Any:
        function = getattr(self.model.module, hook) if isinstance(hook, str) else hook
        if function not in self._functions:
            plain = getattr(function, "py_func", function)
            self._functions[function] = with_wide_globals(plain, self._unjitted)
        return call_hook(self._functions[function], self.data, *args)

    def initial(self) -> State:
        state = self.model.layout.blank(self.model.module.State, self.extent)
        self.call("initial", state)
        return state

    def is_valid(self, state: State, action: int) -> bool:
        return bool(self.call("is_valid", state, action))

    def is_dead_end(self, state: State) -> bool:
        return self.model.has("is_dead_end") and bool(self.call("is_dead_end", state))

    def is_final(self, state: State) -> bool:
        if self.model.ends_early:
            return bool(self.call("is_final", state))
        return state.stage == self.stages

    def candidates(self, tables: Tables, state: State) -> list[int]:
        if not returns_set(self.model.module.candidates):
            out = np.zeros(self.actions, np.int32)
            return out[: self.call("candidates", tables, state, out)].tolist()
        found = self.call("candidates", tables, state)
        if not isinstance(found, Set) or max(found, default=-1) >= self.actions:
            expected = f"an hcp.Set of actions from 0 to {self.actions - 1}"
            raise ModelError(f"{self.model.path}: candidates must return {expected}, not {found}")
        return list(found)

    def forced(self, state: State) -> int | None:
        action = self.call("forced", state) if self.model.has("forced") else None
        is_whole = isinstance(action, int | np.integer) and not isinstance(action, bool)
        if action is not None and not (is_whole and -1 <= action < self.actions):
            raise ModelError(
                f"{self.model.path}: forced must return None or an action from 0 to "
                f"{self.actions - 1}, not {action}"
            )
        return None if action is None or action == -1 else int(action)

    def reward(self, hook: str, *args: object) -> float | None:
        """None if the model has no such hook."""
        return self._number(hook, self.call(hook, *args)) if self.model.has(hook) else None

    def total(self, rewards: Iterable[float | None]) -> float | None:
        """Their sum, or the worst of them. None if there is no reward."""
        given = [reward for reward in rewards if reward is not None]
        return reduce(_COMBINATIONS[self.model.sense], given) if given else None

    def step(self, state: State, action: int) -> tuple[State, float]:
        """The child, and the reward of `transition`."""
        child = copy(state)
        reward = self._number("transition", self.call("transition", child, action))
        vars(child)["stage"] += 1
        return child, reward

    def start(self) -> Arrival | str:
        """The first state, or the hook that rules it out."""
        state, reward = self.initial(), self.reward("initial_reward")
        if self.stages and not self.is_final(state):
            return Arrival(state, reward, False)
        return self._arrive(state, reward)

    def advance(self, state: State, action: int, dominance: bool) -> Arrival | str:
        """The child, or the hook that rules the action out. The hooks run in the engine's order."""
        only = self.forced(state) if dominance else None
        if only not in (None, action):
            return "forced"
        if not self.is_valid(state, action):
            return "is_valid"
        may_be_dominated = dominance and only is None and self.model.has("is_dominated")
        if may_be_dominated and self.call("is_dominated", state, action):
            return "is_dominated"
        return self._arrive(*self.step(state, action))

    def replay(self, actions: Sequence[int]) -> float:
        """The total of the rewards along a solution."""
        check_length(self.model, self.stages, len(actions))
        state, rewards = self.initial(), [self.reward("initial_reward")]
        for stage, action in enumerate(actions):
            if self.is_final(state):
                raise Violation(f"the solution is complete after {stage} decisions, but goes on")
            if not (0 <= action < self.actions and self.is_valid(state, action)):
                raise Violation(f"action {action} is not valid at stage {stage}")
            state, reward = self.step(state, action)
            rewards.append(reward)
        if self.is_dead_end(state):
            raise Violation("the solution ends in a dead end")
        if not self.is_final(state):
            raise Violation(f"the solution is not complete after its {len(actions)} decisions")
        # The last two are combined first, so that floats are rounded as in the engine.
        rewards.append(self.total([rewards.pop(), self.reward("final_reward", state)]))
        total = self.total(rewards)
        return 0 if total is None else total

    def _arrive(self, state: State, reward: float | None) -> Arrival | str:
        if self.is_dead_end(state):
            return "is_dead_end"
        if self.is_final(state):
            return Arrival(state, self.total([reward, self.reward("final_reward", state)]), True)
        return "is_final" if state.stage == self.stages else Arrival(state, reward, False)

    def _number(self, hook: str, reward: object) -> float:
        if not isinstance(reward, int | float | np.number | np.bool_):
            raise ModelError(f"{self.model.path}: {hook} must return a number, not {reward!r}")
        number: float = reward.item() if isinstance(reward, np.generic) else reward
        return number + 0  # a bool counts as 0 or 1
