"""Depth-first branch and bound: each branch takes an edge or bars it."""

from typing import NamedTuple

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.spanning.elimination import fix_by_degree, fix_by_weight
from hcp.problems.tsptw.spanning.one_tree import BARRED, FREE, TAKEN, Graph, Pace, Tree, ascend


class Stack(NamedTuple):
    """The open branches, a row for each. Each row has fixed more edges than its number, less 1."""

    status: np.ndarray
    penalties: np.ndarray
    bound: np.ndarray


def new_stack(graph: Graph, penalties: np.ndarray, bound: int) -> Stack:
    rows = len(graph.status) + 2
    stack = Stack(
        np.zeros((rows, len(graph.status)), np.int8),
        np.zeros((rows, len(penalties)), np.int64),
        np.zeros(rows, np.int64),
    )
    stack.status[0], stack.penalties[0], stack.bound[0] = graph.status, penalties, bound
    return stack


@jit(allocates=False)
def branch(
    graph: Graph, tree: Tree, stack: Stack, height: int, pace: Pace, target: int, most_work: int
) -> tuple[int, int, bool]:
    """Look for tours that weigh `target` at most.

    Returns the stack's new height, the work, and whether `tree` is such a tour. Every other one
    is still in an open branch.
    """
    work = 0
    while height > 0 and work < most_work:
        height -= 1
        work += 20 * len(graph.status)
        for edge in range(len(graph.status)):
            graph.status[edge] = stack.status[height, edge]
        if stack.bound[height] > target or not fix_by_degree(graph, tree.heap, tree.place):
            continue
        penalties = stack.penalties[height]
        weight = ascend(graph, tree, penalties, pace, target)
        work += pace.steps * 12 * graph.first[-1]
        if weight > target:
            continue
        fix_by_weight(graph, tree, penalties, target - weight)
        is_tour = True
        for excess in tree.excess:
            is_tour &= excess == 0
        chosen = _most_doubtful(graph)
        if chosen >= 0:
            _split(graph, stack, height, chosen, max(weight, stack.bound[height]))
            height += 2
        if is_tour:  # with no edge left free, the 1-tree is all that the branch holds
            return height, work, True
    return height, work, False


def _most_doubtful(graph: Graph) -> int:
    """A free edge that is heavy and was in about half of the 1-trees, or -1."""
    chosen, highest = -1, -1.0
    for edge in range(len(graph.status)):
        usage = min(graph.usage[edge], 1.0)
        score = usage * (1 - usage) * np.sqrt(graph.weight[edge] + 1)
        if graph.status[edge] == FREE and score > highest:
            chosen, highest = edge, score
    return chosen


def _split(graph: Graph, stack: Stack, row: int, chosen: int, bound: int) -> None:
    for edge in range(len(graph.status)):
        stack.status[row, edge] = stack.status[row + 1, edge] = graph.status[edge]
    for node in range(stack.penalties.shape[1]):
        stack.penalties[row + 1, node] = stack.penalties[row, node]
    stack.status[row, chosen], stack.status[row + 1, chosen] = BARRED, TAKEN
    stack.bound[row] = stack.bound[row + 1] = bound
