"""The rounds that tighten the relaxation: solve it, publish it, drop arcs, and steer."""

from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.pruning.arcs import Arcs, serves_all
from hcp.problems.tsptw.pruning.completions import HOPELESS
from hcp.problems.tsptw.pruning.network import Network
from hcp.problems.tsptw.pruning.relaxation import Relaxation
from hcp.problems.tsptw.pruning.search import Search
from hcp.problems.tsptw.pruning.steering import Steering
from hcp.problems.tsptw.pruning.tables import Tables, byte_sums, successors_of
from hcp.problems.tsptw.pruning.weights import least_cost

MOST_LABELS, BYTES_A_LABEL, LABELS_AN_ARC = 2_000_000, 250, 8
FIRST_DROP = 0.06  # arcs are dropped once the gap is this share of what it was at first
NEXT_DROP = 0.6
RECENT, GAINING = 10, 0.95  # over so many rounds, the gap should shrink to this share
TRACE = None


class Rounds:
    """`steps` yields their work. It ends when the best tour is proved, or room runs out."""

    def __init__(
        self, data: Data, reach: np.ndarray, arcs: Arcs, tables: Tables, search: Search
    ) -> None:
        self.steps = self._run(data, reach, arcs)
        self._gaps: deque[int] = deque(maxlen=RECENT)
        self._tables, self._search = tables, search
        self._dearest = int(data.cost.max(axis=1).sum())
        self._published = -HOPELESS

    @property
    def _cutoff(self) -> int:
        return self._dearest + 1 if self._search.best is None else self._search.best

    @property
    def is_gaining(self) -> bool:
        return len(self._gaps) < RECENT or self._gaps[-1] < GAINING * self._gaps[0]

    def _run(self, data: Data, reach: np.ndarray, arcs: Arcs) -> Iterator[int]:
        most_labels = min(MOST_LABELS, self._search.memory // BYTES_A_LABEL)
        if len(arcs.tail) * LABELS_AN_ARC > most_labels:
            return
        relaxation = Relaxation(data, reach, arcs, self._cutoff, most_labels)
        weights = relaxation.weights
        steering = Steering(relaxation, weights.of_tour(self._cutoff), self._search.seed)
        drop_at = FIRST_DROP * (weights.of_tour(self._cutoff) - int(relaxation.floor.sum()))
        yield 300 * len(arcs.tail) + 50 * data.cost.size
        while (yield from relaxation.solve()):
            self._publish(relaxation)
            if relaxation.value > weights.below(self._cutoff):
                self._search.prove(HOPELESS)
                return
            network = yield from relaxation.network(backwards=False)
            gap = weights.of_tour(self._cutoff) - relaxation.value
            self._gaps.append(weights.of_tour(self._cutoff) - self._published)
            if gap < drop_at:
                drop_at = NEXT_DROP * gap
                if not (yield from self._drop_arcs(relaxation, network)):
                    return
            value = relaxation.value
            for tour in (yield from steering.step(network, gap)):
                self._search.offer(tour)
            if TRACE:
                TRACE(relaxation, steering, self._search, value, relaxation.effort)

    def _publish(self, relaxation: Relaxation) -> None:
        """Smoothing and bold steps can lower the bound for a while. The search keeps the best."""
        if relaxation.value > self._published:
            self._published = relaxation.value
            sums = byte_sums(relaxation.multipliers[:-1])
            self._tables = self._tables._replace(sums=sums, routes=relaxation.routes())
            self._search.publish(self._tables)
            self._search.prove(least_cost(relaxation.weights, relaxation.value))

    def _drop_arcs(self, relaxation: Relaxation, network: Network) -> Generator[int, None, bool]:
        """Whether the arcs that are left could still make a tour."""
        relaxation.arcs = arcs = yield from relaxation.useful_arcs(network, self._cutoff)
        if not serves_all(arcs, relaxation.size):
            self._search.prove(HOPELESS)
            return False
        self._tables = self._tables._replace(successors=successors_of(relaxation.reach, arcs))
        self._search.publish(self._tables)
        return True
