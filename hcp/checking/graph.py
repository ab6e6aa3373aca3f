"""The truth about an instance: its states and their best completions, with no pruning."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from functools import cached_property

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
        self._settle(self.root)
        self.by_state: dict[State, Node] = {self.root.state: self.root}
        self._random = random.Random(0)
        self._explore_live(probe.calls + most_calls)
        self._explore_dead_ends(probe.calls + most_calls)
        self._find_best_paths()
        costs = [cost for node in self.nodes for _, cost in node.edges.values()]
        costs += [self.root.so_far, *(node.rest for node in self.nodes if node.is_final)]
        costs = [cost for cost in costs if math.isfinite(cost)]
        is_float = any(isinstance(cost, float) for cost in costs)
        self.tolerance = _RELATIVE_ROUNDING * max(map(abs, costs)) if is_float else 0

    @cached_property
    def pruned(self) -> "Graph":
        """What `is_dominated` and `forced` leave for a proof without side constraints."""
        if all(len(node.tried) == len(node.edges) for node in self.searched()):
            return self
        pruned = copy(self)
        pruned.root = copy(self.root)
        twins = {self.root: pruned.root}
        for node in self.nodes:
            if twin := twins.get(node):
                twin.edges = {}
                for action in node.tried:
                    child, cost = node.edges[action]
                    if child not in twins:
                        twins[child] = copy(child)
                        twins[child].so_far, twins[child].dearest = math.inf, -math.inf
                    twin.edges[action] = twins[child], cost
        pruned.by_state = {twin.state: twin for twin in twins.values()}
        pruned._find_best_paths()
        return pruned

    @cached_property
    def provable(self) -> "Graph":
        """All that any proof sees. Side constraints switch `is_dominated` and `forced` off."""
        return self if self.pruned is self or self.probe.takes_constraints() else self.pruned

    @property
    def optimum(self) -> float:
        """The cost of the best solution seen. One without any reward costs 0."""
        return 0 if self.root.total == -math.inf else self.root.total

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

    def beats_after(self, so_far: float, rest: float, other: float) -> bool:
        """Whether `rest` ends in a better total than `other`. A worse step so far hides both."""
        return self.beats(max(so_far, rest) if self.model.takes_worst else rest, other)

    def reward(self, cost: float) -> float:
        return self.probe.sign * cost + 0  # without a negative zero

    def outlook(self, node: Node) -> str:
        if node.rest == math.inf:
            return "has no solution"
        verb = "end with a worst reward of" if self.model.takes_worst else "add"
        return f"can {verb} {self.reward(node.rest)}, by the actions {node.completion()}"

    def solutions(self) -> Iterator[tuple[float, list[int]]]:
        """For each step of the graph, the cost and actions of the best solution that takes it."""
        if self.root.is_final and not self.root.dead_end:
            yield self.optimum, []
        for node in self.searched():
            for action, (child, _) in node.edges.items():
                if child.rest < math.inf:
                    yield node.total_by(action), [*node.path(), action, *child.completion()]

    def _explore_live(self, last_call: int) -> None:
        waiting = [self.root]
        while waiting and self.probe.calls < last_call:
            node = waiting.pop()
            children = [child for child in self._expand(node) if not child.dead_end]
            if node.expanded:
                self._choose(node)
            # The path through a large instance is one that every search could take.
            waiting += sorted(children, key=lambda child: child.action in node.tried)

    def _explore_dead_ends(self, last_call: int) -> None:
        waiting = [node for node in self.by_state.values() if node.dead_end]
        while waiting and self.probe.calls < last_call:
            # No search goes below a dead end, so the hooks need not work there.
            with suppress(Found):
                waiting += self._expand(waiting.pop())

    def _expand(self, node: Node) -> list[Node]:
        """Add the node's edges, and return its children that are new, in random order."""
        if node.is_final or node.state.stage == self.stages:
            return []
        new = []
        for action in range(self.probe.plain.actions):
            if self.probe.ask(node, "is_valid", node.lent, action):
                state, cost = self.probe.step(node, action)
                if (child := self.by_state.get(state)) is None:
                    is_live = node.live and not node.dead_end
                    child = Node(state, node.join, node, action, live=is_live)
                    self._settle(child)
                    self.by_state[state] = child
                    new.append(child)
                node.edges[action] = child, cost
        node.expanded = True
        self._random.shuffle(new)
        return new

    def _choose(self, node: Node) -> None:
        node.forced, node.tried = self.probe.forced(node), list(node.edges)
        if node.forced is not None:
            node.tried = [node.forced] if node.forced in node.edges else []
        elif self.model.has("is_dominated"):
            ask = self.probe.ask
            node.tried = [
                one for one in node.edges if not ask(node, "is_dominated", node.lent, one)
            ]

    def _settle(self, node: Node) -> None:
        """Find whether a solution or the search ends in a new state."""
        is_last, is_child = node.state.stage == self.stages, node.parent is not None
        if is_child and node.live:
            node.dead_end = self._gives_up(node)
        node.is_final = is_last
        if self.model.ends_early:
            node.is_final = node.dead_end  # where the hook fails in a state that no search asks of
            with suppress(*[Found] * node.dead_end):
                node.is_final = bool(self.probe.ask(node, "is_final", node.lent))
        if node.is_final and not (is_child and node.live):
            # On a final state, the dead-end test is the problem's end condition.
            node.dead_end = self._gives_up(node)
        node.dead_end |= is_last and not node.is_final
        if node.is_final and not node.dead_end:
            node.rest = self.probe.cost(node, "final_reward", node.lent)

    def _gives_up(self, node: Node) -> bool:
        has_test = self.model.has("is_dead_end")
        return has_test and bool(self.probe.ask(node, "is_dead_end", node.lent))

    def _find_best_paths(self) -> None:
        self.nodes = sorted(self.by_state.values(), key=lambda node: node.state.stage)
        for node in self.searched():
            for action, (child, cost) in node.edges.items():
                for so_far in (node.so_far, node.dearest):
                    total = node.join(so_far, node.step_cost(action))
                    if isinstance(total, int) and abs(total) >= LARGEST_TOTAL:
                        message = "the total overflows: it must stay below 2**61"
                        raise node.fault("transition", f"with action {action} {message}")
                child.dearest = max(child.dearest, node.join(node.dearest, cost))
                if (total := node.join(node.so_far, cost)) < child.so_far:
                    child.so_far, child.parent, child.action = total, node, action
        for node in reversed(self.nodes):
            if node.is_final or node.state.stage == self.stages:
                node.exact = True
            else:
                node.rest = min(map(node.rest_after, node.edges), default=math.inf)
                node.exact = node.expanded and all(child.exact for child, _ in node.edges.values())
