"""One iteration's changes: new multipliers, and larger memories once those settle."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hcp.problems.tsptw.bound.labels.network import Network
from hcp.problems.tsptw.bound.labels.ng_routes import Relaxation
from hcp.problems.tsptw.bound.multipliers.ascent import Walks, ascend
from hcp.problems.tsptw.bound.multipliers.diagram_size import DiagramSizer
from hcp.problems.tsptw.bound.multipliers.trust_region import TrustRegion

FEWEST_EDGES, WORK_AN_EDGE, LABELS_AN_EDGE = 20_000, 800, 6
HOTTEST_IN_GAPS_A_STOP, HOTTEST_IN_EXCESS = 4, 0.25
STEPS = 20
SAMPLES, TRODDEN = 60, 5
BOLDEST = 0.7  # no step hopes to close more of the gap
SETBACK = 0.3  # a step that widens the gap by this share is mostly taken back
TOLERATED_LOSS = 0.03
SETTLED_GAIN, SETTLED_SLOPE = 0.2, 0.16


class Prediction(NamedTuple):
    """Where the last step started, and what its diagram said that it would gain."""

    multipliers: np.ndarray
    value: int
    gain: float


class MultiplierUpdate:
    def __init__(self, relaxation: Relaxation, target: int, seed: int) -> None:
        """Starts the multipliers halfway from the cheapest arcs to the `target` weight."""
        share = max(target - int(relaxation.multipliers.sum()), 0) / relaxation.size
        share = min(share, 2.0 * relaxation.leg_weight)
        raised = relaxation.multipliers + share / 2
        raised[[0, -1]] = 0
        relaxation.move_to(raised)
        self._relaxation, self._random = relaxation, np.random.default_rng(seed)
        self._sizer, self._region = (
            DiagramSizer(4 * share, relaxation.leg_weight),
            TrustRegion(len(raised)),
        )
        self._prediction: Prediction | None = None
        self._warmth = 1.0  # falls while smoothing costs more than climbing gains

    def step(self, network: Network, gap: int) -> Generator[int, None, list[np.ndarray]]:
        """Move a solved relaxation on. Returns any routes met with that visit each stop once."""
        relaxation, prediction, self._prediction = self._relaxation, self._prediction, None
        is_reliable = False
        if prediction:
            gained = relaxation.value - prediction.value
            is_reliable = self._region.judge(prediction.gain, gained, self._sizer.excess)
            if -gained > SETBACK * (gap + gained):
                relaxation.move_to((2 * prediction.multipliers + relaxation.multipliers) / 3)
                return []
        edges = max(FEWEST_EDGES, relaxation.effort // WORK_AN_EDGE)
        edges = min(edges, relaxation.most_labels // LABELS_AN_EDGE)
        moment = relaxation.moment // relaxation.clock.tick if relaxation.clock.tick else 0
        drawn = yield from self._sizer.draw(network, relaxation.completions, moment, gap, edges)
        if drawn is None:
            return []
        diagram, excess = drawn
        hottest = HOTTEST_IN_GAPS_A_STOP * gap / relaxation.size
        walks = Walks(diagram, max(self._warmth * min(hottest, HOTTEST_IN_EXCESS * excess), 1.0))
        routes, is_settled = yield from self._climb(walks, excess, gap)
        if is_reliable and is_settled:
            relaxation.tighten(routes)
        yield walks.work + 60 * routes.size + 300_000
        return _tours_among(routes, relaxation.size)

    def _climb(
        self, walks: Walks, excess: float, gap: int
    ) -> Generator[int, None, tuple[np.ndarray, bool]]:
        """Move the multipliers. Returns routes drawn there, and whether it was but a small move."""
        relaxation = self._relaxation
        self._sample(walks, np.zeros(relaxation.size + 1), TRODDEN)
        freedom = self._region.radii * max(excess / walks.temperature, 1)
        prices = yield from ascend(walks, freedom, STEPS)
        self._region.note(prices)
        routes = self._sample(walks, prices, SAMPLES)
        gain = walks.least(prices) - int(relaxation.completions.least[0, -1])
        factor = 0.7 if gain < -TOLERATED_LOSS * gap else 1.05
        self._warmth = min(1.0, max(0.1, factor * self._warmth))
        caution = BOLDEST * gap / max(gain, BOLDEST * gap)
        self._prediction = Prediction(relaxation.multipliers, relaxation.value, caution * gain)
        relaxation.move_to(relaxation.multipliers + caution * walks.temperature * prices)
        slope = np.sqrt(np.mean((prices / freedom) ** 2))
        return routes, gain < SETTLED_GAIN * gap and slope < SETTLED_SLOPE

    def _sample(self, walks: Walks, prices: np.ndarray, count: int) -> np.ndarray:
        """The stops of some routes, a row each, padded with zeros."""
        diagram, edges = walks.diagram, walks.sample(prices, count, self._random)
        self._sizer.tread(diagram, edges[:TRODDEN])
        return np.where(edges < 0, 0, diagram.stop[diagram.target[edges]]).astype(np.int64)


def _tours_among(routes: np.ndarray, size: int) -> list[np.ndarray]:
    stops = np.sort(routes[:, :size], axis=1)
    return list(routes[(stops == np.arange(size)).all(axis=1), : size - 1])
