"""From an instance to the model's data: the arcs that a path can use, and twins."""

import numpy as np

import hcp
from hcp.problems.arrays import whole_numbers
from hcp.problems.precedences import closure, direct
from hcp.problems.routing.sections import LARGEST, node_count
from hcp.problems.sop.instance import PRECEDES, Instance, stated_precedences
from hcp.problems.sop.model import Data


def build(instance: Instance) -> Data:
    cost = checked_costs(instance.cost)
    before = closure(stated_precedences(cost))
    return data_of(cost, before, usable_arcs(before), np.zeros(len(cost), np.int64))


def checked_costs(cost: np.ndarray) -> np.ndarray:
    count = node_count(cost, least=2)
    return whole_numbers("cost", cost, (count, count), LARGEST, PRECEDES)


def usable_arcs(before: np.ndarray) -> np.ndarray:
    """No arc runs against a precedence, or past a node that must come between its ends."""
    return direct(before) | ~(before | before.T | np.eye(len(before), dtype=bool))


def data_of(cost: np.ndarray, before: np.ndarray, usable: np.ndarray, kind: np.ndarray) -> Data:
    """Only nodes of one `kind` can be twins."""
    cost = np.maximum(cost, 0)
    arcs = np.select([before.T, usable], [-1, cost], default=-2)
    twin = _twins(arcs, kind)
    return Data(cost, hcp.Sets(before.T), hcp.Sets(usable), twin, usable)


def _twins(arcs: np.ndarray, kind: np.ndarray) -> np.ndarray:
    """Swapping two twins leaves the matrix as it is. Sums and squares pick the ones to compare."""
    np.fill_diagonal(arcs, 0)
    marks = np.column_stack([kind, *(m.sum(axis=a) for m in (arcs, arcs**2) for a in (0, 1))])
    twin, latest = np.zeros(len(arcs), np.int64), dict[tuple[int, ...], int]()
    for node, mark in enumerate(map(tuple, marks.tolist())):
        if other := latest.get(mark):
            swap = np.arange(len(arcs))
            swap[node], swap[other] = other, node
            if all((matrix[node, swap] == matrix[other]).all() for matrix in (arcs, arcs.T)):
                twin[node] = other
        latest[mark] = node
    return twin
