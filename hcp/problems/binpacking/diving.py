"""Packings from the linear program: fix its largest amounts, and solve it again for the rest."""

from collections.abc import Iterator

import numpy as np

from hcp.model.search import Search
from hcp.problems.binpacking.model import Data
from hcp.problems.binpacking.patterns import MOST_SIZES, Program
from hcp.problems.binpacking.scores import unit_of

_DIVES = 20
_NOISE = 0.3  # by which the later dives blur the amounts


def offer_packings(data: Data, search: Search[int]) -> Iterator[int]:
    """Weights are rounded up to cells, so that every pattern truly fits."""
    unit = unit_of(data.capacity)
    capacity = data.capacity // unit
    cells = np.clip(-(-data.weight // unit), 1, capacity)
    size, kinds = np.unique(cells, return_inverse=True)
    if len(size) > MOST_SIZES:
        return
    rng = np.random.default_rng(search.seed)
    known = np.zeros((0, len(size)), np.int64)
    for dive in range(_DIVES):
        order: list[int] = []
        items = [np.flatnonzero(kinds == kind).tolist() for kind in range(len(size))]
        while len(order) < len(cells):
            count = np.array([len(alike) for alike in items])
            left = np.flatnonzero(count)
            program = Program(size[left], count[left], capacity)
            yield program.start_from(known[:, left])
            yield from program.solve()
            known = np.zeros((len(left), len(size)), np.int64)
            known[:, left] = program.patterns
            for pattern in _rounded(program, rng.uniform(0, _NOISE * (dive > 0), len(left))):
                for kind in left.repeat(pattern)[::-1]:
                    if items[kind]:
                        order.append(items[kind].pop(0))
        search.offer(order)


def _rounded(program: Program, noise: np.ndarray) -> np.ndarray:
    """The whole patterns of the solution, or else the one that comes nearest to being whole."""
    is_proper = (program.patterns <= program.count).all(axis=1)
    whole = (program.amount + 1e-6).astype(np.int64)
    if not whole.any():
        whole[np.argmax(program.amount * (1 + noise) * np.where(is_proper, 1, 0.01))] = 1
    return program.patterns.repeat(whole, axis=0)
