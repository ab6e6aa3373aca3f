"""A model's hooks in plain Python, each call watched for what compiled code would get wrong."""

import math
from copy import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hcp.checking.findings import Found
from hcp.checking.guarded import guard
from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.protocols import Data, Function
from hcp.model.running.interpreted import Interpreter
from hcp.model.state import State

LARGEST_TOTAL = 2**61


@dataclass(eq=False)
class Node:
    """A state. Costs are rewards with the sign that makes less better."""

    state: State
    parent: "Node | None" = None
    action: int = -1  # from the parent
    edges: dict[int, tuple["Node", float]] = field(default_factory=dict)  # child and cost
    dead_end: bool = False  # says the model
    live: bool = False  # a search can get here: some path passes no dead end
    expanded: bool = False
    exact: bool = False  # all states below were seen, so `rest` is the true best
    so_far: float = math.inf  # the cheapest path here
    rest: float = math.inf  # the cheapest completion seen

    def __post_init__(self) -> None:
        self.lent = copy(self.state)  # what the hooks get, so that a change shows

    def path(self) -> list[int]:
        actions, node = [], self
        while node.parent:
            actions.append(node.action)
            node = node.parent
        return actions[::-1]

    def rest_after(self, action: int) -> float:
        child, cost = self.edges[action]
        return cost + child.rest

    def completion(self) -> list[int]:
        """The actions that give `rest`."""
        actions, node = [], self
        while node.edges:
            actions.append(min(node.edges, key=node.rest_after))
            node = node.edges[actions[-1]][0]
        return actions

    def fault(self, part: str, message: str) -> Found:
        return Found(part, message, self.path(), self.state)


class Probe:
    def __init__(self, model: Model, data: Data) -> None:
        self.model, self.data = model, data
        self.plain = Interpreter(model, guard(data, writable=False))
        self.sign = 1 if model.minimise else -1
        self.calls = 0

    def root(self) -> Node:
        try:
            root = Node(self.plain.initial(), live=True, so_far=0)
        except InputError as error:
            raise Found("initial", str(error)) from None
        if problem := _unstorable(root.state):
            raise root.fault("initial", problem)
        return root

    def ask(self, node: Node, hook: str, *args: object, rule: Function | None = None) -> Any:
        """Call a hook that only looks at the state, which is `node.lent` among `args`."""
        self.calls += 1
        try:
            answer = self.plain.call(rule or hook, *args)
        except InputError as error:
            raise node.fault(hook, str(error)) from None
        if node.lent != node.state:
            raise node.fault(hook, f"it changes the state to {node.lent}; only transition may")
        return answer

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
