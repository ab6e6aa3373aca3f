"""Which nodes a walk remembers at each node."""

from collections import Counter

import numpy as np

from hcp.problems.routing.walks import MOST_NEIGHBOURS, NO_WALK, Walks


class Neighbours:
    """Each neighbour doubles a node's columns, so they go only to the cycles that walks make."""

    def __init__(self, size: int, levels: int, most_entries: int) -> None:
        self._levels, self._most_columns = levels, most_entries // levels
        self._lists: list[list[int]] = [[] for _ in range(size)]
        self._cycles: Counter[tuple[int, ...]] = Counter()

    def count_cycles(self, walk: list[int]) -> None:
        """Only the short ones with no cycle inside, which are the cheapest to bar."""
        seen: dict[int, int] = {}
        free_from = 0
        for position, node in enumerate(walk):
            if (start := seen.get(node, -1)) >= free_from:
                free_from = start + 1
                if position - start <= MOST_NEIGHBOURS:
                    self._cycles[tuple(walk[start:position])] += 1
            seen[node] = position

    def bar_cycles(self) -> None:
        """A cycle is barred once all the nodes on it remember its first."""
        columns = sum(1 << len(known) for known in self._lists)
        for (node, *between), _ in self._cycles.most_common():
            lacking = [self._lists[other] for other in between if node not in self._lists[other]]
            more = sum(1 << len(known) for known in lacking)
            has_room = all(len(known) < MOST_NEIGHBOURS for known in lacking)
            if has_room and columns + more <= self._most_columns:
                columns += more
                for known in lacking:
                    known.append(node)
        self._cycles.clear()

    def blank_walks(self, price: np.ndarray, unit: int) -> Walks:
        count = np.array([len(known) for known in self._lists])
        padded = np.array([known + [0] * (MOST_NEIGHBOURS - len(known)) for known in self._lists])
        column = np.append(0, np.cumsum(1 << count))
        cheapest = np.full((self._levels, column[-1]), 2 * NO_WALK)
        return Walks(price, cheapest, column, padded, count, self._levels, unit)
