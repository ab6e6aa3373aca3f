"""The claims that give up one solution for another: `is_dominated`, `forced`, Less and More.

Side constraints switch them all off. So they count only in the states that they leave a search.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import permutations

import numpy as np

from hcp.checking.findings import Found
from hcp.checking.graph import Graph
from hcp.checking.probe import Node
from hcp.checking.samples import Sample
from hcp.model.state import values_of

_MOST_COMPARED = 64  # states of one group; the pairs grow as the square


class Doubts:
    """What `check_choices` has returned so far."""

    def __init__(self) -> None:
        self.note: str | None = None  # on the first in an instance that kept its optimum
        self.unsettled: tuple[Sample, Found] | None = None  # until then, the first in a larger one

    @property
    def exist(self) -> bool:
        return bool(self.note or self.unsettled)

    def add(self, sample: Sample, graph: Graph, doubt: Found | None) -> None:
        if self.note or not doubt:
            return
        if not graph.root.exact:
            self.unsettled = self.unsettled or (sample, doubt)
            return
        self.unsettled = None
        self.note = (
            f"{doubt.part} kept an optimum of every instance that was enumerated, but not the best "
            "completion of every state. That is sound only if you meant it, as in breaking a "
            f"symmetry. In {sample.name}, after the actions {list(doubt.actions or ())}, {doubt}."
        )


def check_choices(graph: Graph) -> Found | None:
    """Raises where `is_dominated` or `forced` loses the optimum.

    Returns a doubt: a state that loses its best completion, though no better solution is lost.
    Rules that break a symmetry do that, and so do rules that are wrong on another instance.
    """
    losses = list(_losses(graph))
    if not losses:
        return None
    if graph.pruned.root.exact and graph.beats(graph.optimum, graph.pruned.optimum):
        raise _explained(graph, min(losses, key=lambda loss: loss[0])[1])
    return _explained(graph, losses[0][1])


def _losses(graph: Graph) -> Iterator[tuple[float, Node]]:
    """The states whose best completion begins with no action that is tried, each with its total."""
    for twin in graph.pruned.searched():
        node = graph.by_state[twin.state]
        if twin.exact and graph.beats_after(twin.so_far, node.rest, _best_tried(node)):
            yield node.join(twin.so_far, node.rest), twin


def _best_tried(node: Node) -> float:
    return min(map(node.rest_after, node.tried), default=math.inf)


def _explained(graph: Graph, twin: Node) -> Found:
    node = graph.by_state[twin.state]
    best = _best_tried(node)
    left = "no solution" if best == math.inf else f"{graph.reward(best)} at best"
    but = f"; but this state {graph.outlook(node)}"
    if node.forced is None:
        message = f"it drops action {node.completion()[0]}, and the actions left give {left}"
        return twin.fault("is_dominated", message + but)
    outcome = f"gives {left}" if node.tried else "is not valid"
    return twin.fault("forced", f"it forces action {node.forced}, which {outcome}{but}")


def check_merging(graph: Graph) -> None:
    """A search drops a state for one that is no worse in Less, More and the total so far."""
    fields = graph.model.layout.fields
    signs = {field.name: 1 if field.prefer == "less" else -1 for field in fields if field.prefer}
    groups: dict[Hashable, list[Node]] = defaultdict(list)
    for node in graph.pruned.nodes if signs else ():
        if node.live and not node.dead_end and not node.is_final:
            values = values_of(node.state).items()
            groups[tuple(value for name, value in values if name not in signs)].append(node)
    for group in groups.values():
        for kept, dropped in permutations(group[:_MOST_COMPARED], 2):
            if _loses(graph, kept, dropped) and _is_no_worse(signs, kept, dropped):
                raise _merging_fault(graph, kept, dropped)


def _loses(graph: Graph, kept: Node, dropped: Node) -> bool:
    """Whether paths can reach the two so that `kept` is no dearer, and yet ends worse."""
    theirs = max(dropped.so_far, kept.so_far)
    if not kept.exact or theirs > dropped.dearest or not graph.beats(dropped.rest, kept.rest):
        return False
    ours, lost = min(kept.dearest, theirs), dropped.join(theirs, dropped.rest)
    if not graph.beats(lost, kept.join(ours, kept.rest)):
        return False
    # A rule that keeps one optimum may spoil other states, which then matter only if one is lost.
    is_spoilt = graph.beats(graph.by_state[kept.state].rest, kept.rest)
    return not is_spoilt or (graph.pruned.root.exact and not graph.beats(graph.optimum, lost))


def _is_no_worse(signs: dict[str, int], kept: Node, dropped: Node) -> bool:
    ours, theirs = vars(kept.state), vars(dropped.state)
    return all(
        np.all(ours[name] <= theirs[name] if sign > 0 else ours[name] >= theirs[name])
        for name, sign in signs.items()
    )


def _merging_fault(graph: Graph, kept: Node, dropped: Node) -> Found:
    is_spoilt = graph.beats(graph.by_state[kept.state].rest, kept.rest)
    return kept.fault(
        "State",
        f"Less and More call this state no worse than {dropped.state}, "
        f"which the actions {dropped.path()} lead to. "
        f"But{' with the actions that is_dominated and forced leave,' * is_spoilt} "
        f"this one {graph.outlook(kept)}; that one {graph.outlook(dropped)}",
    )
