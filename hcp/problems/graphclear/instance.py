"""A graph to clear, its limits, and the data that the recurrence runs on."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

import hcp
from hcp.model.loading.json_data import from_mapping
from hcp.problems.arrays import length_of, whole_numbers
from hcp.problems.graphclear.model import Data

MOST_NODES, MOST_ROBOTS = 2000, 10**9


class Instance(NamedTuple):
    sweep: np.ndarray  # the robots that sweep each node
    block: np.ndarray  # the robots that block each edge, and 0 where there is none


def from_python(source: Mapping[str, object]) -> Instance:
    return _validated(from_mapping(source, Instance))


def build(instance: Instance) -> Data:
    sweep, block = _validated(instance)
    least = sweep + np.sort(block, axis=0).cumsum(axis=0)  # the diagonal stands for no edges
    return Data(sweep, block, block.sum(axis=1), hcp.Sets(block > 0), least)


def faulty_edge(block: np.ndarray) -> tuple[int, int, str] | None:
    """The row and column of the first entry that no undirected graph has, and why."""
    for node in np.flatnonzero(block.diagonal()).tolist():
        return node, node, f"node {node} has an edge to itself: the diagonal must be 0"
    for row, column in np.argwhere(block != block.T)[:1].tolist():
        both = f"{block[row, column]} one way and {block[column, row]} the other"
        return row, column, f"the matrix must be symmetric, but edge {row}-{column} takes {both}"
    return None


def _validated(instance: Instance) -> Instance:
    count = length_of("the nodes", instance.sweep, MOST_NODES)
    sweep = whole_numbers("sweep", instance.sweep, (count,), most=MOST_ROBOTS)
    block = whole_numbers("block", instance.block, (count, count), most=MOST_ROBOTS)
    if fault := faulty_edge(block):
        raise hcp.InputError(fault[-1])
    return Instance(sweep, block)
