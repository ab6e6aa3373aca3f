"""One round's changes to a relaxation: new multipliers, and larger memories once those settle."""

from collections.abc import Generator

import numpy as np

from hcp.problems.tsptw.pruning.ascent import Walks, ascend
from hcp.problems.tsptw.pruning.diagram import Diagram, draw
from hcp.problems.tsptw.pruning.network import Network
from hcp.problems.tsptw.pruning.relaxation import Relaxation
from hcp.problems.tsptw.pruning.weights import HEAVIEST

BLUR_IN_LEGS = 4
FEWEST_EDGES, WORK_AN_EDGE = 20_000, 600
STEPS = 20
SAMPLES = 60
SETTLED = 0.1  # a round that closes less of the gap than this lets the memories grow
MOMENTUM = 0.5
TG, TD, B, M1, M2, K0, KM, D0, I0 = 0.8, 12, 1.0, 0.1, 0.05, 0.3, 4, 4, 0.5


class Steering:
    """A trust region: the diagram is believed as far as its last promises were kept."""

    def __init__(self, relaxation: Relaxation, target: int, seed: int) -> None:
        self.relaxation = relaxation
        self.random = np.random.default_rng(seed)
        share = max(target - int(relaxation.multipliers.sum()), 0) / relaxation.size
        relaxation.multipliers[1:-1] += min(int(I0 * share), HEAVIEST // 2)
        self.excess = D0 * share  # of the routes in the diagram
        self.trust = K0
        self.proposal = relaxation.multipliers
        self.promise: tuple[float, float] | None = None  # the value before and after the last step

    def step(self, network: Network, gap: int) -> Generator[int, None, list[np.ndarray]]:
        """Move a solved relaxation on. Returns any routes met with that visit each stop once."""
        relaxation = self.relaxation
        value = relaxation.value
        edges = min(max(FEWEST_EDGES, relaxation.effort // WORK_AN_EDGE), relaxation.most_labels // 6)
        reliable = self._judge(value)
        diagram = yield from self._draw(network, gap, edges)
        if diagram is None:
            return []
        temperature = max(min(gap / (TG * relaxation.size), self.excess / TD), 1.0)
        walks = Walks(diagram, temperature)
        prices = yield from ascend(walks, self.trust * max(self.excess / temperature, 1), STEPS)
        self.promise = value, walks.least(prices) + int(relaxation.multipliers.sum())
        self.log = (self.excess, len(diagram.source), self.trust, temperature, self.promise[1])
        self.excess *= min(1.5, (edges / len(diagram.source)) ** 0.2)
        proposal = relaxation.multipliers + prices * temperature
        moved = proposal + MOMENTUM * reliable * (proposal - self.proposal)
        relaxation.multipliers = moved.clip(-HEAVIEST, HEAVIEST).round().astype(np.int64)
        self.proposal = proposal
        routes = np.empty((0, relaxation.size), np.int64)
        if reliable and self.promise[1] - value < SETTLED * gap:
            routes = walks.sample(prices, SAMPLES, self.random)
            worth = np.maximum(proposal[:-1] - relaxation.floor, temperature)
            if not relaxation.is_full:
                relaxation.memories.forbid_cycles(routes, worth, B * relaxation.size)
        yield walks.work
        return _tours_among(routes, relaxation.size)

    def _judge(self, value: int) -> bool:
        """Adjust the trust. Returns whether the last promise was kept."""
        if self.promise is None:
            return False
        before, promised = self.promise
        hoped, missed = max(promised - before, 0), promised - value
        if missed > 0.5 * hoped + M1 * self.excess:
            self.trust *= 0.6
        elif missed < 0.25 * hoped + M2 * self.excess:
            self.trust = min(1.5 * self.trust, KM)
            return True
        return False

    def _draw(self, network: Network, gap: int, edges: int) -> Generator[int, None, Diagram | None]:
        relaxation, tick = self.relaxation, self.relaxation.clock.tick
        blur = max(int(BLUR_IN_LEGS * relaxation.leg_time // tick).bit_length() - 1, 0) if tick else 0
        self.excess = max(min(self.excess, gap), 1)
        for _ in range(8):
            diagram = yield from draw(network, relaxation.completions, int(self.excess), blur, 3 * edges)
            if diagram is not None:
                return diagram
            self.excess *= 0.6
        return None


def _tours_among(routes: np.ndarray, size: int) -> list[np.ndarray]:
    stops = np.sort(routes[:, :size], axis=1)
    return list(routes[(stops == np.arange(size)).all(axis=1), : size - 1])
