"""Whole solutions: the model against its checker, and the hooks that take or return one."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice, permutations, product

import numpy as np

from hcp.checking.findings import Found, blaming
from hcp.checking.graph import Graph
from hcp.errors import Violation
from hcp.model.protocols import Instance, Tables
from hcp.model.search import improves_in_slices
from hcp.model.settings import Settings

_MOST_SOLUTIONS = 12
_MOST_SEQUENCES = 1024


def cost_of(graph: Graph, actions: Sequence[int] | np.ndarray, part: str) -> float:
    """The cost of a solution that `part` of the model came up with."""
    actions = [int(action) for action in actions]
    graph.probe.calls += 2 * len(actions)
    with blaming("transition", actions):
        try:
            return graph.probe.sign * graph.probe.plain.replay(actions)
        except Violation as violation:
            raise Found(part, f"it gives {actions}, which is no solution: {violation}") from None


def check_solutions(graph: Graph, instance: Instance, tables: Tables, settings: Settings) -> None:
    model = graph.model
    for cost, actions in _some_solutions(graph):
        with blaming("decode", actions):
            solution = model.decode(graph.probe.data, actions)
        if model.has("check"):
            _check_objective(graph, instance, settings, actions, solution, cost)
        if model.has("encode") or not model.has("decode"):
            _check_encode(graph, actions, solution, cost)
        if model.has("improve") and not improves_in_slices(model):
            with blaming("improve", actions):
                better = model.call("improve", graph.probe.data, tables, np.array(actions))
            if better is not None:
                cost_of(graph, better, "improve")
    if model.has("check") and graph.root.exact:
        _check_nothing_is_missed(graph, instance, settings)


def _some_solutions(graph: Graph) -> list[tuple[float, list[int]]]:
    """Distinct ones, evenly from the best to the worst."""
    found = {tuple(actions): cost for cost, actions in islice(graph.solutions(), _MOST_SEQUENCES)}
    ranked = sorted((cost, list(actions)) for actions, cost in found.items())
    return ranked[:: 1 + len(ranked) // _MOST_SOLUTIONS]


def _check_objective(
    graph: Graph,
    instance: Instance,
    settings: Settings,
    actions: list[int],
    solution: list[int],
    cost: float,
) -> None:
    with blaming("check", actions):
        try:
            checked = graph.model.check(instance, solution, settings)
        except Violation as violation:
            message = f"is_valid allows the solution {solution}, but check says: {violation}"
            raise Found("check", message, actions) from None
    if not _agree(graph, claimed := _objective(graph, cost), checked):
        verb = "have a worst of" if graph.model.takes_worst else "add up to"
        message = f"the rewards of {solution} {verb} {claimed}, but check gives {checked}"
        raise Found("check", message, actions)


def _check_encode(graph: Graph, actions: list[int], solution: list[int], cost: float) -> None:
    with blaming("encode", actions):
        encoded = graph.model.encode(graph.probe.data, solution)
    if encoded != actions and abs(cost_of(graph, encoded, "encode") - cost) > graph.tolerance:
        raise Found("encode", f"it turns the solution {solution} into {encoded}", actions)


def _check_nothing_is_missed(graph: Graph, instance: Instance, settings: Settings) -> None:
    """No sequence of actions that the model refuses may pass the checker with a better value."""
    model, sign = graph.model, graph.probe.sign
    optimum = _objective(graph, graph.optimum)
    lengths = range(0 if model.ends_early else graph.stages, graph.stages + 1)
    by_length = (_sequences(graph.probe.plain.actions, length) for length in lengths)
    for actions in islice(chain.from_iterable(by_length), 2 * _MOST_SEQUENCES):
        graph.probe.calls += 1
        try:
            solution = model.decode(graph.probe.data, actions)
            checked = model.check(instance, solution, settings)
        except Exception:  # these hooks need not expect nonsense
            continue
        if sign * checked < sign * optimum and not _agree(graph, optimum, checked):
            best = (
                f"the model's best is {optimum}" if math.isfinite(optimum) else "the model has none"
            )
            raise _refusal(graph, actions, f"check accepts {solution} at {checked}, but {best}")


def _sequences(actions: int, stages: int) -> Iterator[Sequence[int]]:
    if actions**stages <= _MOST_SEQUENCES:
        return product(range(actions), repeat=stages)
    if math.perm(actions, stages) <= _MOST_SEQUENCES:
        return permutations(range(actions), stages)
    return iter(())


def _refusal(graph: Graph, actions: Sequence[int], message: str) -> Found:
    """Point at the step where the model leaves these actions."""
    node = graph.root
    for stage, action in enumerate(actions):
        if node.is_final:
            return Found(
                "is_final", f"it ends the solution; {message}", actions[:stage], node.state
            )
        if action not in node.edges:
            message = f"it refuses action {action}; {message}"
            return Found("is_valid", message, actions[:stage], node.state)
        node = node.edges[action][0]
    if not node.is_final:
        return Found("is_final", f"it does not end the solution; {message}", actions, node.state)
    return Found("check", message, actions)


def _objective(graph: Graph, cost: float) -> float:
    return graph.model.objective(graph.probe.data, graph.reward(cost))


def _agree(graph: Graph, one: float, other: float) -> bool:
    if isinstance(one, int) and isinstance(other, int):
        return one == other
    rounding = graph.model.objective(graph.probe.data, graph.tolerance)
    return math.isclose(one, other, abs_tol=rounding)
