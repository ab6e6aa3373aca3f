"""A model's hooks in plain Python, each call watched for what compiled code would get wrong."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from operator import add
from typing import Any, TypeVar

import numpy as np

from hcp.checking.findings import Found, blaming
from hcp.checking.guarded import guard, guard_arrays_of
from hcp.checking.wrapping import Twins
from hcp.errors import InputError, ModelError
from hcp.model.definition import Model
from hcp.model.protocols import Data, Function
from hcp.model.running.interpreted import Interpreter
from hcp.model.state import State

LARGEST_TOTAL = 2**61
_Answer = TypeVar("_Answer")


@dataclass(eq=False)
class Node:
    """A state. Costs are rewards with the sign that makes less better."""

    state: State
    join: Callable[[float, float], float]  # the total of two costs: their sum, or the larger
    parent: "Node | None" = None
    action: int = -1  # from the parent
    edges: dict[int, tuple["Node", float]] = field(default_factory=dict)  # child and cost
    tried: list[int] = field(default_factory=list)  # the actions that dominance leaves
    forced: int | None = None
    is_final: bool = False
    dead_end: bool = False  # says the model, or the last stage has come and the state is not final
    live: bool = False  # a search can get here: some path passes no dead end
    expanded: bool = False
    exact: bool = False  # all states below were seen, so `rest` is the true best
    so_far: float = math.inf  # the cheapest path here
    dearest: float = -math.inf  # the dearest path here
    rest: float = math.inf  # the cheapest completion seen; in a final state, the final reward

    def __post_init__(self) -> None:
        self.lent = copy(self.state)  # what the hooks get, so that a change shows

    @property
    def total(self) -> float:
        """Of the best solution through this state."""
        return self.join(self.so_far, self.rest)

    def path(self) -> list[int]:
        actions, node = [], self
        while node.parent:
            actions.append(node.action)
            node = node.parent
        return actions[::-1]

    def rest_after(self, action: int) -> float:
        child, cost = self.edges[action]
        return self.join(cost, child.rest)

    def total_by(self, action: int) -> float:
        return self.join(self.so_far, self.rest_after(action))

    def step_cost(self, action: int) -> float:
        """As the engine counts it: a last step has the final reward in it."""
        child, cost = self.edges[action]
        return self.rest_after(action) if child.is_final and not child.dead_end else cost

    def completion(self) -> list[int]:
        """The actions that give `rest`."""
        actions, node = [], self
        while node.edges:
            actions.append(min(node.edges, key=node.rest_after))
            node = node.edges[actions[-1]][0]
        return actions

    def fault(self, part: str, message: str) -> Found:
        return Found(part, message, self.path(), self.state)


class _Strict(Interpreter):
    """Stops at a write to the data, a stray negative index, or an overflow that is not meant."""

    def __init__(self, model: Model, data: Data, twins: Twins) -> None:
        super().__init__(model, guard(data, writable=False))
        self._twins = twins

    def call(self, hook: str | Function, *args: object) -> object:
        twin = self._twins[getattr(self.model.module, hook) if isinstance(hook, str) else hook]
        if hook == "initial":
            guard_arrays_of(args[0], self.model.layout.arrays)
        with np.errstate(over="raise"):
            return super().call(twin, *args)


class Probe:
    def __init__(self, model: Model, data: Data, twins: Twins) -> None:
        self.model, self.data = model, data
        self.plain = _Strict(model, data, twins)
        self.sign = 1 if model.minimise else -1
        self.no_cost = -math.inf if model.takes_worst else 0
        self.calls = 0

    def takes_constraints(self) -> bool:
        """Side constraints speak of rows, so a model refuses them all by refusing in `rows`."""
        try:
            self.model.rows(self.data)
        except InputError as error:
            return isinstance(error, ModelError)
        return True

    def root(self) -> Node:
        with blaming("initial"):
            root = Node(self.plain.initial(), max if self.model.takes_worst else add, live=True)
        if problem := _unstorable(root.state):
            raise root.fault("initial", problem)
        root.so_far = root.dearest = self.cost(root, "initial_reward")
        return root

    def ask(self, node: Node, hook: str, *args: object, rule: Function | None = None) -> Any:
        """Call a hook that only looks at the state, which is `node.lent` among `args`."""
        return self._watch(node, hook, self.plain.call, rule or hook, *args)

    def forced(self, node: Node) -> int | None:
        if not self.model.has("forced"):
            return None
        return self._watch(node, "forced", self.plain.forced, node.lent)

    def cost(self, node: Node, hook: str, *args: object) -> float:
        """Of the reward at the start or the end."""
        if not self.model.has(hook):
            return self.no_cost
        reward = self._watch(node, hook, self.plain.reward, hook, *args) or 0
        if problem := _unusable(reward):
            raise node.fault(hook, problem)
        return self.sign * reward

    def step(self, node: Node, action: int) -> tuple[State, float]:
        """The child's state and the cost."""
        self.calls += 1
        try:
            child, reward = self.plain.step(node.state, action)
        except InputError as error:
            raise node.fault("transition", f"with action {action}: {error}") from None
        if problem := _unstorable(child) or _unusable(reward):
            raise node.fault("transition", f"with action {action}, {problem}")
        return child, self.sign * reward

    def _watch(self, node: Node, hook: str, call: Callable[..., _Answer], *args: object) -> _Answer:
        self.calls += 1
        try:
            answer = call(*args)
        except InputError as error:
            raise node.fault(hook, str(error)) from None
        if node.lent != node.state:
            raise node.fault(hook, f"it changes the state to {node.lent}; only transition may")
        return answer


def _unstorable(state: State) -> str | None:
    for name, value in vars(state).items():
        if type(value) is int and not -(2**63) <= value < 2**63:
            return f"{name} becomes {value}, which overflows 64 bits"
        if type(value) in (float, np.ndarray) and np.isnan(value).any():
            return f"{name} becomes nan"
    return None


def _unusable(reward: float) -> str | None:
    if isinstance(reward, int):
        is_small = abs(reward) < LARGEST_TOTAL
        return None if is_small else f"the reward {reward} overflows: totals must stay below 2**61"
    return None if math.isfinite(reward) else f"the reward is {reward}, not a finite number"
