"""The truth about an instance: its states and their best completions, with no pruning."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from copy import copy

from hcp.checking.findings import Found
from hcp.checking.probe import LARGEST_TOTAL, Node, Probe
from hcp.errors import InputError
from hcp.model.state import State

_RELATIVE_ROUNDING = 1e-9


class Graph:
    """All states of a small instance. Of a large one, a random path and the end of its subtree."""

    def __init__(self, probe: Probe, most_calls: int) -> None:
        self.probe, self.model, self.stages = probe, probe.model, probe.plain.stages
        self.root = probe.root()
        if not self.stages and self.model.has("is_dead_end"):
            self.root.dead_end = bool(probe.ask(self.root, "is_dead_end", self.root.lent))
        self._nodes: dict[State, Node] = {self.root.state: self.root}
        self._random = random.Random(0)
        self._explore_live(probe.calls + most_calls)
        self._explore_dead_ends(probe.calls + most_calls)
        self.nodes = sorted(self._nodes.values(), key=lambda node: node.state.stage)
        self._find_best_paths()
        costs = [cost for node in self.nodes for _, cost in node.edges.values()]
        is_float = any(isinstance(cost, float) for cost in costs)
        self.tolerance = _RELATIVE_ROUNDING * max(map(abs, costs)) if is_float else 0

    def searched(self) -> Iterator[Node]:
        """The states that a search could expand, earliest stage first."""
        return (node for node in self.nodes if node.live and node.expanded and not node.dead_end)

    def starts_at_dead_end(self) -> bool:
        """Whether the model gives up on an initial state that has a solution."""
        with suppress(InputError, Found):  # no search asks this, so the hook need not work there
            return self.root.rest < math.inf and self.probe.plain.is_dead_end(copy(self.root.state))
        return False

    def beats(self, cost: float, other: float) -> bool:
        """Whether `cost` is better than `other` by more than rounding."""
        return cost + self.tolerance < other

    def reward(self, cost: float) -> float:
        return self.probe.sign * cost + 0  # without a negative zero

    def solutions(self) -> Iterator[tuple[float, list[int]]]:
        """For each step of the graph, the cost and actions of the best solution that takes it."""
        if not self.stages and not self.root.dead_end:
            yield 0, []
        for node in self.searched():
            for action, (child, _) in node.edges.items():
                if child.rest < math.inf:
                    actions = [*node.path(), action, *child.completion()]
                    yield node.so_far + node.rest_after(action), actions

    def _explore_live(self, last_call: int) -> None:
        waiting = [self.root]
        while waiting and self.probe.calls < last_call:
            waiting += [child for child in self._expand(waiting.pop()) if not child.dead_end]

    def _explore_dead_ends(self, last_call: int) -> None:
        waiting = [node for node in self._nodes.values() if node.dead_end]
        while waiting and self.probe.calls < last_call:
            # No search goes below a dead end, so the hooks need not work there.
            with suppress(Found):
                waiting += self._expand(waiting.pop())

    def _expand(self, node: Node) -> list[Node]:
        """Add the node's edges, and return its children that are new, in random order."""
        if node.state.stage == self.stages:
            return []
        new = []
        for action in range(self.probe.plain.actions):
            if self.probe.ask(node, "is_valid", node.lent, action):
                state, cost = self.probe.step(node, action)
                if (child := self._nodes.get(state)) is None:
                    child = self._nodes[state] = self._child(node, action, state)
                    new.append(child)
                node.edges[action] = child, cost
        node.expanded = True
        self._random.shuffle(new)
        return new

    def _child(self, parent: Node, action: int, state: State) -> Node:
        child = Node(state, parent, action, live=parent.live and not parent.dead_end)
        if self.model.has("is_dead_end") and (child.live or state.stage == self.stages):
            child.dead_end = bool(self.probe.ask(child, "is_dead_end", child.lent))
        return child

    def _find_best_paths(self) -> None:
        for node in self.searched():
            for action, (child, cost) in node.edges.items():
                total = node.so_far + cost
                if isinstance(total, int) and abs(total) >= LARGEST_TOTAL:
                    message = f"with action {action} the total overflows: it must stay below 2**61"
                    raise node.fault("transition", message)
                if total < child.so_far:
                    child.so_far, child.parent, child.action = total, node, action
        for node in reversed(self.nodes):
            if node.state.stage == self.stages:
                # On a final state, the dead-end test is the problem's end condition.
                node.rest, node.exact = math.inf if node.dead_end else 0, True
            else:
                node.rest = min(map(node.rest_after, node.edges), default=math.inf)
                node.exact = node.expanded and all(child.exact for child, _ in node.edges.values())
