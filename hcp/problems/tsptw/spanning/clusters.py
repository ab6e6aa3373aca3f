"""Groups of nodes that lie far from the rest, such as a town's stops.

A group's penalties must move far and together, which small steps for each node never achieve.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

LEAST_ISOLATION, PULL = 2.0, 0.5


class Clusters(NamedTuple):
    """The nodes come first, and each cluster after its members. The last one holds all."""

    parent: np.ndarray
    stretch: np.ndarray  # of its step
    shift: np.ndarray


@dataclass
class _Component:
    nodes: list[int]
    orphans: list[int]  # its nodes and clusters that have no parent yet
    longest: float = np.inf  # of its edges


def _size(component: _Component) -> int:
    return len(component.nodes)


def no_clusters(size: int) -> Clusters:
    return Clusters(np.full(size + 1, size), np.ones(size + 1), np.zeros(size + 1))


def clusters_of(pairs: np.ndarray, lengths: np.ndarray) -> Clusters:
    """By single linkage over a 1-tree's edges, with lengths in usual edges."""
    size = len(pairs)
    parent, stretch = list(range(size)), [1.0] * size
    components = [_Component([node], [node]) for node in range(size)]
    for edge in lengths.argsort(kind="stable"):
        small, large = sorted((components[node] for node in pairs[edge]), key=_size)
        if small is large:
            continue
        for side in small, large:
            if (isolation := lengths[edge] - side.longest) > LEAST_ISOLATION:
                for member in side.orphans:
                    parent[member] = len(parent)
                side.orphans = [len(parent)]
                parent.append(len(parent))
                stretch.append(PULL * min(isolation, size))
        for node in small.nodes:
            components[node] = large
        large.nodes += small.nodes
        large.orphans += small.orphans
        large.longest = lengths[edge]
    last = len(parent)
    parent = [last if above == member else above for member, above in enumerate(parent)]
    return Clusters(np.array([*parent, last]), np.array([*stretch, 0.0]), np.zeros(last + 1))


def spread(clusters: Clusters, excess: np.ndarray) -> float:
    """Set each node's shift to its excess and its clusters', stretched. Returns the square norm."""
    parent, stretch, shift = clusters
    for member in range(len(shift)):
        shift[member] = excess[member] if member < len(excess) else 0
    norm = 0.0
    for member in range(len(shift) - 1):
        shift[parent[member]] += shift[member]
        norm += stretch[member] * shift[member] ** 2
    shift[-1] = 0.0
    for member in range(len(shift) - 2, -1, -1):
        shift[member] = stretch[member] * shift[member] + shift[parent[member]]
    return norm
