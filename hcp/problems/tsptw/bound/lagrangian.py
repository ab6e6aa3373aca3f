"""The `refine` hook: preprocessing, and then Lagrangian ascent on the ng-route relaxation."""

import math
from collections.abc import Generator, Iterator

from hcp.model.search import Search
from hcp.problems.tsptw.bound.arcs import narrow, serves_all, timely_arcs
from hcp.problems.tsptw.bound.cost_ceiling import affordable_cost
from hcp.problems.tsptw.bound.labels.completions import HOPELESS
from hcp.problems.tsptw.bound.labels.network import Network
from hcp.problems.tsptw.bound.labels.ng_routes import Relaxation
from hcp.problems.tsptw.bound.labels.scaling import least_cost
from hcp.problems.tsptw.bound.multipliers.update import MultiplierUpdate
from hcp.problems.tsptw.bound.symmetry import order_twins
from hcp.problems.tsptw.bound.tables import Tables, byte_sums, simple_tables, successors_of
from hcp.problems.tsptw.model import Data, is_on_time
from hcp.problems.tsptw.obstacles import look_for_obstacle

MOST_LABELS, BYTES_A_LABEL = 2_000_000, 250
MOST_ARCS, LABELS_AN_ARC = 160_000, 4
# Arcs are dropped when the gap is this share of the cheapest arcs' gap, and then as it shrinks.
FIRST_DROP, NEXT_DROP = 0.06, 0.6


def refine(data: Data, tables: Tables, search: Search[int]) -> Iterator[int]:
    search.report_gap(math.inf)
    yield 0  # an easy search ends before this is resumed
    if search.best is None and (yield from look_for_obstacle(data.travel, data.open, data.close)):
        search.prove(HOPELESS)
    else:
        yield from LagrangianBound(data, tables, search).run(data)


class LagrangianBound:
    def __init__(self, data: Data, tables: Tables, search: Search[int]) -> None:
        self._tables, self._search = tables, search
        self._dearest = int(data.cost.max(axis=1).sum())
        self._published = -HOPELESS

    @property
    def _cutoff(self) -> int:
        return self._dearest + 1 if self._search.best is None else self._search.best

    def run(self, data: Data) -> Iterator[int]:
        """Yields its work. It ends when the best tour is proved, or room runs out."""
        most_labels = min(MOST_LABELS, self._search.memory // BYTES_A_LABEL)
        most_arcs = min(MOST_ARCS, most_labels // LABELS_AN_ARC)
        if len(self._tables.successors.head) > 2 * most_arcs:
            return
        reach, arcs = data.reach, timely_arcs(data)
        yield 20 * data.cost.size
        if not self._search.constrained:
            reach, arcs = yield from order_twins(data, arcs)
        arcs = yield from narrow(data, reach, arcs, sweeps=5)
        if not serves_all(arcs, len(reach)):
            self._search.prove(HOPELESS)
            return
        self._tables = simple_tables(data, reach, arcs)
        self._search.publish(self._tables)
        yield 20 * data.cost.size
        if len(arcs.tail) <= most_arcs:
            yield from self._tighten(Relaxation(data, reach, arcs, self._cutoff, most_labels))

    def _tighten(self, relaxation: Relaxation) -> Iterator[int]:
        weights = relaxation.weights
        update = MultiplierUpdate(relaxation, weights.of_tour(self._cutoff), self._search.seed)
        drop_at, affordable = math.inf, affordable_cost(relaxation.data, relaxation.arcs)
        yield 500 * len(relaxation.arcs.tail) + 30 * relaxation.size**2
        while (yield from relaxation.solve()):
            self._publish(relaxation)
            is_too_long = least_cost(weights, relaxation.value) > affordable
            if is_too_long or relaxation.value > weights.below(self._cutoff):
                self._search.prove(HOPELESS)
                return
            network = yield from relaxation.network(backwards=False)
            target = weights.of_tour(self._cutoff)
            gap = target - relaxation.value
            self._search.report_gap(target - self._published)
            if gap < min(drop_at, FIRST_DROP * (target - int(relaxation.floor.sum()))):
                drop_at = NEXT_DROP * gap
                if not (yield from self._drop_arcs(relaxation, network)):
                    return
            for tour in (yield from update.step(network, gap)):
                if is_on_time(relaxation.data, tour):  # the relaxation's clock is coarse
                    self._search.offer(tour)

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
