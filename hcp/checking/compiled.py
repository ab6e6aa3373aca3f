"""The compiled model against the plain one that the other checks ran."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hcp.checking.bounds import bound_of, candidates_of, prepared
from hcp.checking.claims import features_of, offered
from hcp.checking.findings import blaming
from hcp.checking.graph import Graph
from hcp.checking.probe import LARGEST_TOTAL, Node
from hcp.model.running.kernel import Kernel
from hcp.model.state import State

_PART = "compiled code"
_MOST_STATES = 40  # of an instance, and those on the way to its best solution


def check_compiled(graph: Graph) -> None:
    """Code that does not compile is no finding: its ModelError passes through."""
    model, data = graph.model, graph.probe.data
    for rule in model.guides:
        Kernel(model, data, rule=rule, checked=True)
    basic = Kernel(model, data, features=model.has("features"), checked=True)
    full = Kernel(model, data, tables=prepared(graph), full=True, checked=True)
    _compare_start(graph, basic)
    for node in _some_states(graph):
        with blaming(_PART, node.path()):
            words = _reach(basic, node)
            actions = _compare_children(graph, basic, node, words)
            if actions and model.has("features"):
                _compare_features(graph, node, actions, basic.features(words, actions))
            _compare_bounds(graph, full, node, words, actions)


def _compare_start(graph: Graph, kernel: Kernel) -> None:
    root = graph.root
    with blaming(_PART, ()):
        words = kernel.initial()
    _expect(root, "whether the state is final", _is_over(kernel, words), not root.expanded)
    if not root.dead_end:
        cost = root.total if root.is_final else root.so_far
        _expect_total(graph, root, "the total at the start", kernel.total(words), cost)


def _is_over(kernel: Kernel, words: np.ndarray) -> bool:
    return kernel.plain(words).stage == kernel.stages


def _expect_total(graph: Graph, node: Node, what: str, compiled: float, cost: float) -> None:
    plain = 0 if cost == -math.inf else graph.reward(cost)
    if abs(compiled - plain) > graph.tolerance:
        _expect(node, what, compiled, plain)


def _some_states(graph: Graph) -> list[Node]:
    nodes = list(graph.searched())
    chosen, node = set(nodes[:: 1 + len(nodes) // _MOST_STATES]), graph.root
    for action in node.completion():
        chosen.add(node)
        node = node.edges[action][0]
    return [node for node in nodes if node in chosen]


def _reach(kernel: Kernel, node: Node) -> np.ndarray:
    words: Any = kernel.initial()
    for action in node.path():
        if (words := kernel.step(words, action)) is None:
            raise node.fault(_PART, f"it refuses action {action} on the way here")
    _expect(node, "the state", kernel.plain(words), node.state, _same_state)
    return words


def _compare_children(graph: Graph, kernel: Kernel, node: Node, words: np.ndarray) -> list[int]:
    found, children, _ = kernel.expand(words)
    actions = offered(node)
    _expect(node, "the list of actions on offer", found.tolist(), actions)
    for action, child_words in zip(actions, children, strict=True):
        child, state = node.edges[action][0], kernel.plain(child_words)
        is_final = _is_over(kernel, child_words)
        _expect(node, f"whether action {action} ends the solution", is_final, child.is_final)
        _expect(node, f"the state after action {action}", state, child.state, _same_state)
        what = f"the total with the reward of action {action}"
        cost = node.join(node.so_far, node.step_cost(action))
        _expect_total(graph, node, what, kernel.total(child_words), cost)
    return actions


def _compare_features(graph: Graph, node: Node, actions: list[int], found: np.ndarray) -> None:
    plain = features_of(graph, node, actions)
    for row, column in np.argwhere(~np.isclose(found, plain, rtol=1e-4, atol=1e-5)):
        what = f"{graph.model.module.FEATURES[column]!r} of action {actions[row]}"
        _expect(node, what, found[row, column].item(), plain[row, column].item())


def _compare_bounds(
    graph: Graph, kernel: Kernel, node: Node, words: np.ndarray, actions: list[int]
) -> None:
    model, sign = graph.model, graph.probe.sign
    found, children, bounds = kernel.expand(words)
    if model.has("candidates"):
        actions = sorted(set(actions) & candidates_of(graph, node, kernel.tables))
    if not model.has("bound"):
        return _expect(node, "the list of candidates", sorted(found.tolist()), actions)
    reached = {action: node.edges[action][0] for action in actions}
    plain = {
        action: bound_of(graph, child, kernel.tables)
        for action, child in reached.items()
        if not child.is_final
    }
    hopeless = math.inf if graph.tolerance else LARGEST_TOTAL
    hopeful = [action for action in actions if sign * plain.get(action, 0) < hopeless]
    _expect(node, "the list of actions that the bound leaves", sorted(found.tolist()), hopeful)
    for action, child, total in zip(found.tolist(), children, bounds, strict=True):
        if total is not None and abs(plain.get(action, math.inf)) < LARGEST_TOTAL:
            # The engine rounds a bound on whole rewards, and raises one of a monotone model to 0.
            paid, rest = sign * kernel.total(child), sign * plain[action]
            expected = node.join(paid, rest)
            expected = sign * (max(paid, expected) if model.monotone else expected)
            rounding = 1 if isinstance(total, int) and isinstance(rest, float) else 0
            if abs(total - expected) > rounding + graph.tolerance + 1e-9 * abs(total):
                _expect(node, f"the total with the bound after action {action}", total, expected)


def _same_state(one: State, other: State) -> bool:
    """But for the stage, which a final state skips to the end."""
    theirs = vars(other)
    return all(
        name == "stage" or _same_field(ours, theirs[name]) for name, ours in vars(one).items()
    )


def _same_field(ours: object, theirs: object) -> bool:
    if isinstance(ours, np.ndarray) and isinstance(theirs, np.ndarray):
        return all(map(_same_field, ours.tolist(), theirs.tolist()))
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, abs_tol=1e-12)
    return ours == theirs


def _expect(
    node: Node, what: str, compiled: object, plain: object, same: Callable[..., bool] | None = None
) -> None:
    if not (same(compiled, plain) if same else compiled == plain):
        raise node.fault(
            _PART,
            f"{what} is {compiled}, but {plain} in plain Python. Look for an integer past 64 bits, "
            "a global that changes, or a random number",
        )
