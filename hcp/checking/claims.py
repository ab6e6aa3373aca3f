"""What a model says about its states and actions, against the truth in the graph."""

import math
from collections import defaultdict
from collections.abc import Hashable
from itertools import permutations
from numbers import Real

import numpy as np

from hcp.checking.findings import Found, blaming
from hcp.checking.graph import Graph
from hcp.checking.guarded import Guarded
from hcp.checking.probe import Node
from hcp.model.faults import call_hook
from hcp.model.state import values_of

_MOST_COMPARED = 64  # states of one group; the pairs grow as the square


def check_claims(graph: Graph) -> None:
    model = graph.model
    _check_dead_ends(graph)
    for node in graph.searched():
        if model.monotone:
            _check_monotone(graph, node)
        if getattr(model.module, "DISTINCT", False):
            _check_distinct(node)
        if model.has("is_dominated"):
            _check_dominance(graph, node)
        if model.has("estimate"):
            _check_estimate(graph, node)
        if actions := offered(graph, node):
            _check_guides(graph, node, actions)
            if model.has("features"):
                _check_features(graph, node, actions)
    if any(field.prefer for field in model.layout.fields):
        _check_merging(graph)
    _check_encoder_inputs(graph)


def offered(graph: Graph, node: Node) -> list[int]:
    """The actions that a search tries at `basic`."""
    return [action for action in _undominated(graph, node) if not node.edges[action][0].dead_end]


def features_of(graph: Graph, node: Node, actions: list[int]) -> np.ndarray:
    out = np.zeros((len(actions), len(graph.model.module.FEATURES)), np.float32)
    graph.probe.ask(node, "features", node.lent, np.array(actions, np.int32), out.view(Guarded))
    return out


def outlook(graph: Graph, node: Node) -> str:
    if node.rest == math.inf:
        return "has no solution"
    return f"can add {graph.reward(node.rest)}, by the actions {node.completion()}"


def _undominated(graph: Graph, node: Node) -> list[int]:
    if not graph.model.has("is_dominated"):
        return list(node.edges)
    ask = graph.probe.ask
    return [action for action in node.edges if not ask(node, "is_dominated", node.lent, action)]


def _check_dead_ends(graph: Graph) -> None:
    for node in graph.nodes:
        if node.dead_end and node.rest < math.inf:
            message = f"it gives up, but the actions {node.completion()} complete a solution"
            raise node.fault("is_dead_end", message)


def _check_monotone(graph: Graph, node: Node) -> None:
    for action, (_, cost) in node.edges.items():
        if graph.beats(cost, 0):
            message = f"action {action} improves the total: its reward is {graph.reward(cost)}"
            raise node.fault("MONOTONE", message)


def _check_distinct(node: Node) -> None:
    for action in sorted(node.edges.keys() & set(node.path())):
        raise node.fault("DISTINCT", f"action {action} is valid a second time")


def _check_dominance(graph: Graph, node: Node) -> None:
    kept = _undominated(graph, node)
    best_kept = min(map(node.rest_after, kept), default=math.inf)
    if all(node.edges[action][0].exact for action in kept) and graph.beats(node.rest, best_kept):
        others = "no solution" if best_kept == math.inf else f"{graph.reward(best_kept)} at best"
        raise node.fault(
            "is_dominated",
            f"it drops action {node.completion()[0]}, and the actions left give {others}; "
            f"but this state {outlook(graph, node)}",
        )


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


def _is_no_worse(sign: int, ours: float | np.ndarray, theirs: float | np.ndarray) -> bool:
    return bool(np.all(sign * ours <= sign * theirs))


def _check_merging(graph: Graph) -> None:
    """A state that Less and More call no worse than another must have no worse a completion."""
    fields = graph.model.layout.fields
    signs = {field.name: 1 if field.prefer == "less" else -1 for field in fields if field.prefer}
    groups: dict[Hashable, list[Node]] = defaultdict(list)
    for node in graph.nodes:
        if node.live and not node.dead_end:
            values = values_of(node.state).items()
            others = tuple(value for name, value in values if name not in signs)
            groups[others].append(node)
    for group in groups.values():
        for kept, dropped in permutations(group[:_MOST_COMPARED], 2):
            if kept.exact and graph.beats(dropped.rest, kept.rest):
                ours, theirs = vars(kept.state), vars(dropped.state)
                if all(
                    _is_no_worse(sign, ours[name], theirs[name]) for name, sign in signs.items()
                ):
                    raise kept.fault(
                        "State",
                        f"Less and More call this state no worse than {dropped.state}, "
                        f"which the actions {dropped.path()} lead to. "
                        f"But this one {outlook(graph, kept)}; that one {outlook(graph, dropped)}",
                    )
