"""Edges that every light tour must take, or cannot."""

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.spanning.one_tree import ABSENT, BARRED, FREE, TAKEN, Graph, Tree


@jit(allocates=False)
def fix_by_weight(graph: Graph, tree: Tree, penalties: np.ndarray, slack: int) -> None:
    """Bar or take each edge if doing otherwise makes the lightest 1-tree over `slack` heavier."""
    status, cheapest_stand_in = graph.status, tree.keys
    cheapest_stand_in[:] = ABSENT
    for edge in range(len(status)):
        one, other = graph.one[edge], graph.other[edge]  # the lower comes first
        if status[edge] != FREE or edge == tree.edge[one] or edge == tree.edge[other]:
            continue
        key, replaced = _key(graph, penalties, edge), -ABSENT
        if one == 0:
            if status[tree.edge[1]] == FREE:
                replaced = _key(graph, penalties, tree.edge[1])
        else:
            while one != other:
                if tree.rank[one] < tree.rank[other]:
                    one, other = other, one
                upward = tree.edge[one]
                if status[upward] == FREE:
                    replaced = max(replaced, _key(graph, penalties, upward))
                    cheapest_stand_in[one] = min(cheapest_stand_in[one], key)
                one = graph.one[upward] + graph.other[upward] - one
        if key - replaced > slack:
            status[edge] = BARRED
    for node in range(2, len(penalties)):
        if cheapest_stand_in[node] - _key(graph, penalties, tree.edge[node]) > slack:
            status[tree.edge[node]] = TAKEN


def _key(graph: Graph, penalties: np.ndarray, edge: int) -> int:
    return graph.weight[edge] + penalties[graph.one[edge]] + penalties[graph.other[edge]]


def fix_by_degree(graph: Graph, taken: np.ndarray, left: np.ndarray) -> bool:
    """Each node needs exactly two edges. Returns whether that may still be."""
    status = graph.status
    taken[:] = 0
    left[:] = 0
    for edge in range(len(status)):
        for node in (graph.one[edge], graph.other[edge]):
            taken[node] += status[edge] == TAKEN
            left[node] += status[edge] != BARRED
    has_changed = True
    while has_changed:
        has_changed = False
        for edge in range(len(status)):
            if status[edge] != FREE:
                continue
            one, other = graph.one[edge], graph.other[edge]
            if taken[one] >= 2 or taken[other] >= 2:
                status[edge], has_changed = BARRED, True
                left[one], left[other] = left[one] - 1, left[other] - 1
            elif left[one] <= 2 or left[other] <= 2:
                status[edge], has_changed = TAKEN, True
                taken[one], taken[other] = taken[one] + 1, taken[other] + 1
    is_possible = True
    for node in range(len(taken)):
        is_possible &= taken[node] <= 2 <= left[node]
    return is_possible
