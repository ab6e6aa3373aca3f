"""What a model says about its states and actions, against the truth in the graph."""

import math
from numbers import Real

import numpy as np

from hcp.checking.findings import Found, blaming
from hcp.checking.graph import Graph
from hcp.checking.guarded import Guarded
from hcp.checking.probe import Node
from hcp.model.faults import call_hook


def check_claims(graph: Graph) -> None:
    model = graph.model
    _check_dead_ends(graph)
    for node in graph.searched():
        if model.monotone and not model.takes_worst:
            _check_monotone(graph, node)
        if getattr(model.module, "DISTINCT", False):
            _check_distinct(node)
        if model.has("estimate"):
            _check_estimate(graph, node)
        if actions := offered(node):
            _check_guides(graph, node, actions)
            if model.has("features"):
                _check_features(graph, node, actions)
    _check_encoder_inputs(graph)


def offered(node: Node) -> list[int]:
    """The actions that a search tries at `basic`."""
    return [action for action in node.tried if not node.edges[action][0].dead_end]


def features_of(graph: Graph, node: Node, actions: list[int]) -> np.ndarray:
    out = np.zeros((len(actions), len(graph.model.module.FEATURES)), np.float32)
    graph.probe.ask(node, "features", node.lent, np.array(actions, np.int32), out.view(Guarded))
    return out


def _check_dead_ends(graph: Graph) -> None:
    for node in graph.nodes:
        if node.dead_end and node.rest < math.inf and node.state in graph.provable.by_state:
            message = f"it gives up, but the actions {node.completion()} complete a solution"
            raise node.fault("is_dead_end", message)


def _check_monotone(graph: Graph, node: Node) -> None:
    for action, (child, own) in node.edges.items():
        if not child.dead_end and graph.beats(cost := node.step_cost(action), 0):
            reward = "its reward" if cost == own else "its reward with the final one"
            message = f"action {action} improves the total: {reward} is {graph.reward(cost)}"
            raise node.fault("MONOTONE", message)


def _check_distinct(node: Node) -> None:
    for action in sorted(node.edges.keys() & set(node.path())):
        raise node.fault("DISTINCT", f"action {action} is valid a second time")


def _check_guides(graph: Graph, node: Node, actions: list[int]) -> None:
    for name, rule in graph.model.guides.items():
        for action in actions:
            score = graph.probe.ask(node, f"the guide {name}", node.lent, action, rule=rule)
            if not isinstance(score, Real | np.bool_) or math.isnan(score):
                message = f"the score of action {action} is {score}, not a number"
                raise node.fault(f"the guide {name}", message)


def _check_features(graph: Graph, node: Node, actions: list[int]) -> None:
    values = features_of(graph, node, actions)
    for row, column in np.argwhere(~np.isfinite(values)):
        raise node.fault(
            "features",
            f"{graph.model.module.FEATURES[column]!r} of action {actions[row]} "
            f"is {values[row, column]}, not a finite number",
        )


def _check_estimate(graph: Graph, node: Node) -> None:
    estimate = graph.probe.ask(node, "estimate", node.lent)
    if not isinstance(estimate, Real) or not math.isfinite(estimate):
        raise node.fault("estimate", f"it is {estimate}, not a finite number")


def _check_encoder_inputs(graph: Graph) -> None:
    for part in ("ITEM_FEATURES", "EDGE_FEATURES"):
        for name, feature in getattr(graph.model.module, part, {}).items():
            with blaming(part):
                values = call_hook(feature, graph.probe.data)
            if not np.isfinite(values).all():
                raise Found(part, f"{name!r} has values that are not finite numbers")
