"""The ng-route relaxation of one instance, after Baldacci, Mingozzi and Roberti (2012).

A route may skip stops and return to those that it has forgotten. Multipliers price that in.
"""

from collections.abc import Generator

import numpy as np

from hcp.problems.tsptw.bound.arcs import Arcs, cheapest_ends, narrow, usual_leg, windows_of
from hcp.problems.tsptw.bound.labels.completions import (
    HOPELESS,
    NO_COMPLETIONS,
    index_labels,
)
from hcp.problems.tsptw.bound.labels.labelling import Pruning, label
from hcp.problems.tsptw.bound.labels.network import Network, build_network
from hcp.problems.tsptw.bound.labels.ng_memory import Memories
from hcp.problems.tsptw.bound.labels.scaling import HEAVIEST, choose_weights
from hcp.problems.tsptw.bound.labels.time_grid import COUNTING, Clock, choose_clock, knots
from hcp.problems.tsptw.bound.tables import Routes
from hcp.problems.tsptw.model import Data

NEAREST = 4  # stops in each memory at first
GROWTH = 0.4  # new entries a stop, in one iteration
DETOURS_A_MOMENT = 5  # a moment is too short to change which routes are cheap
NO_PRUNING = Pruning(NO_COMPLETIONS, 0, np.empty(0, np.int64))


class Relaxation:
    """Holds for the tours that cost less than `cutoff`. Its generators yield their work."""

    def __init__(
        self, data: Data, reach: np.ndarray, arcs: Arcs, cutoff: int, most_labels: int
    ) -> None:
        self.data, self.reach, self.size = data, reach, len(data.open)
        self.most_labels = most_labels
        self.arcs = arcs
        costs = data.cost[arcs.tail, arcs.head]
        self.weights = choose_weights(costs, usual_leg(arcs, costs))
        travel = data.travel[arcs.tail, arcs.head]
        leg_time, quickest = usual_leg(arcs, travel), cheapest_ends(arcs, travel, self.size)[0]
        self.moment = max(
            leg_time, DETOURS_A_MOMENT * usual_leg(arcs, travel - quickest[arcs.tail])
        )
        self.floor, entering = cheapest_ends(arcs, self.weights.of(costs), self.size)
        self.leg_weight = usual_leg(arcs, self.weights.of(costs) - self.floor[arcs.tail])
        self.multipliers = np.append(self.floor + entering, 0)
        self.multipliers[0] = 0
        self.completions = NO_COMPLETIONS
        self.effort = 0  # the work of the last labelling
        self._is_full = False  # whether the memories must stay as they are
        self.arcs, self.clock = choose_clock(data, arcs, leg_time, cutoff)
        self.memories = Memories(windows_of(self.arcs, self.size))
        if knotted := knots(*self.clock.read(data, self.arcs), self.size):
            self.memories.remember(*knotted)
        else:
            self.clock = COUNTING
        self._keep_as_fallback(COUNTING)
        self.memories.remember_nearest(self.arcs, data.cost, NEAREST)

    @property
    def value(self) -> int:
        """No tour weighs less, by the last solve."""
        return int(self.completions.least[0, -1]) + int(self.multipliers.sum())

    def network(self, backwards: bool) -> Generator[int, None, Network]:
        arcs, travel = self.clock.read(self.data, self.arcs)
        weight = self.weights.of(self.data.cost[arcs.tail, arcs.head])
        yield 150 * len(weight) + 100_000
        return build_network(arcs, weight, travel, self.multipliers, self.memories, backwards)

    def solve(self) -> Generator[int, None, bool]:
        """Find the cheapest completions. False if there is no room: a part would bound nothing.

        The first time that they do not fit, it goes back to the memories that did.
        """
        network = yield from self.network(backwards=True)
        labels, self.effort = yield from label(network, NO_PRUNING, self.most_labels)
        if labels is not None:
            self.completions = yield from index_labels(labels, self.size + 1)
            if not self._is_full:
                self._keep_as_fallback(self.clock)
            return True
        if self._is_full:
            return False
        self.memories.holder, self.clock = self._fallback
        self._is_full = True
        return (yield from self.solve())

    def _keep_as_fallback(self, clock: Clock) -> None:
        self._fallback = self.memories.holder.copy(), clock

    def move_to(self, multipliers: np.ndarray) -> None:
        self.multipliers = multipliers.clip(-HEAVIEST, HEAVIEST).round().astype(np.int64)

    def tighten(self, routes: np.ndarray) -> None:
        """Forbid some cycles of these routes. If they have none, the clock is too coarse."""
        worth = np.maximum(self.multipliers[:-1] - self.floor, self.leg_weight / 8)
        if not self._is_full and not self.memories.forbid_cycles(routes, worth, GROWTH * self.size):
            self.clock = self.clock.finer()

    def routes(self) -> Routes:
        where, bit = np.nonzero(self.memories.holder)
        first = np.searchsorted(where, np.arange(self.size + 1))
        remembered = self.memories.holder[where, bit].astype(np.int64)
        return Routes(self.completions, self.clock.tick, first, remembered, 1 << bit, self.weights)

    def useful_arcs(self, network: Network, cutoff: int) -> Generator[int, None, Arcs]:
        """The arcs, at the times, that a route under `cutoff` uses. `network` runs forwards."""
        arrival = np.full(len(network.arcs), HOPELESS)
        limit = self.weights.below(cutoff) - int(self.multipliers.sum())
        pruning = Pruning(self.completions, limit, arrival)
        labels, _ = yield from label(network, pruning, self.most_labels)
        if labels is None:
            return self.arcs
        arrival[network.rows] = arrival.copy()
        used = arrival < HOPELESS
        arcs = self.arcs.select(used)
        if self.clock.tick:
            arcs = arcs._replace(
                earliest=np.maximum(arcs.earliest, arrival[used] * self.clock.tick)
            )
        return (yield from narrow(self.data, self.reach, arcs, sweeps=2))
