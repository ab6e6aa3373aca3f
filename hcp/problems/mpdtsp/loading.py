"""Whether any order keeps the load within the capacity, whatever it costs.

The load depends only on the set of visited nodes, so this search needs no place. Two rules keep it
small. A node that does not lighten the vehicle can wait until one that does needs it, so a *move*
is a lightening node with its missing predecessors. And a move that fits and ends no heavier than
it began is safe to make at once: moved to the front of any order, it raises no later load.
"""

from collections.abc import Iterator
from typing import NamedTuple

from hcp.model.search import Search
from hcp.problems.mpdtsp.model import Data
from hcp.problems.routing.walks import HOPELESS

_WORK_OF_A_NODE = 400
_SLICE = 50  # states
_BYTES_OF_A_STATE = 1_000  # several times its size, to leave most memory to the exact search


class _Loading(NamedTuple):
    load: int
    visited: int  # a bit for each node
    previous: "_Loading | None"


def improve(data: Data, tables: object, search: Search[int]) -> Iterator[int]:
    """Offers a first path, or proves that there is none."""
    yield 0
    moves = _Moves(data)
    stack, seen = [_Loading(moves.change[0], 1, None)], {1}
    expanded = 0
    while stack:
        if search.best is not None or len(seen) * _BYTES_OF_A_STATE > search.memory:
            return
        loading = stack.pop()
        if not moves.lightening & ~loading.visited:
            search.offer(moves.path_to(loading))
            return
        children = [child for child in moves.after(loading) if child.visited not in seen]
        seen.update(child.visited for child in children)
        stack += sorted(children, key=lambda child: -child.load)
        if (expanded := expanded + 1) % _SLICE == 0:
            yield _SLICE * _WORK_OF_A_NODE * len(moves.change)
    search.prove(HOPELESS)


class _Moves:
    def __init__(self, data: Data) -> None:
        self.change: list[int] = data.change.tolist()
        self._capacity, nodes = data.capacity, range(len(data.change))
        self._needs = [sum(1 << other for other in data.predecessors[node]) for node in nodes]
        self.lightening = sum(1 << node for node in nodes if self.change[node] < 0)

    def after(self, loading: _Loading) -> list[_Loading]:
        children, unvisited = [], ~loading.visited
        for node in _members(self.lightening & unvisited):
            missing = self._needs[node] & unvisited
            if missing & self.lightening:
                continue
            peak = loading.load + sum(self.change[other] for other in _members(missing))
            if peak <= self._capacity:
                visited = loading.visited | missing | 1 << node
                children.append(_Loading(peak + self.change[node], visited, loading))
                if children[-1].load <= loading.load:
                    return children[-1:]
        return children

    def path_to(self, last: _Loading) -> list[int]:
        """Move by move, and within a move by the number of predecessors."""
        path: list[int] = []
        loading: _Loading | None = last
        later = (1 << len(self.change)) - 1
        while loading is not None:
            nodes = _members(later & ~loading.visited)
            path[:0] = sorted(nodes, key=lambda node: self._needs[node].bit_count())
            later, loading = loading.visited, loading.previous
        return path


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1
