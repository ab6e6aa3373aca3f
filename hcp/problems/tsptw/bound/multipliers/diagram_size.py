"""How much of the relaxation a diagram shows, adjusted at each iteration to keep its size."""

import math
from collections.abc import Generator

import numpy as np

from hcp.problems.tsptw.bound.labels.completions import Completions
from hcp.problems.tsptw.bound.labels.network import Network
from hcp.problems.tsptw.bound.multipliers.diagram import Diagram, Scope, draw

MOST_EXTRA_BLUR = 3
NARROWEST_IN_GAPS, NARROWEST_IN_LEGS = 0.03, 0.6
TRODDEN_EXCESS = 4
TRODDEN_ITERATIONS = 6
ATTEMPTS = 8


class DiagramSizer:
    """Routes that tie can be countless, so a narrow excess gives way to more blur.

    Edges that recent routes took stay in view. Without them the multipliers would swing between
    skipping a cluster and visiting it twice, never seeing both routes at once.
    """

    def __init__(self, excess: float, leg_weight: int) -> None:
        self.excess = excess
        self._leg_weight = leg_weight
        self._extra_blur = 0.0
        self._trodden = np.zeros(2**17, np.uint8)  # the iterations that each mark has left

    def draw(
        self, network: Network, completions: Completions, moment: int, gap: int, edges: int
    ) -> Generator[int, None, tuple[Diagram, float] | None]:
        """A diagram of roughly so many edges, and its excess. `moment` is in ticks."""
        self.excess = max(min(self.excess, gap), 1)
        for _ in range(ATTEMPTS):
            blur = max(moment.bit_length() - 1, 0) + round(self._extra_blur)
            excess = int(self.excess)
            scope = Scope(excess, TRODDEN_EXCESS * excess, self._trodden, blur, 3 * edges)
            diagram = yield from draw(network, completions, scope)
            self._resize(edges / len(diagram.source) if diagram else 1 / 8, gap)
            if diagram:
                self._trodden -= self._trodden > 0
                return diagram, max(excess, 1)
        return None

    def tread(self, diagram: Diagram, edges: np.ndarray) -> None:
        self._trodden[diagram.mark[edges[edges >= 0]]] = TRODDEN_ITERATIONS

    def _resize(self, factor: float, gap: int) -> None:
        narrowest = min(NARROWEST_IN_GAPS * gap, NARROWEST_IN_LEGS * self._leg_weight)
        blurs = factor < 1 and self.excess <= narrowest and self._extra_blur < MOST_EXTRA_BLUR
        sharpens = factor > 1 and self._extra_blur > 0
        if blurs or sharpens:
            self._extra_blur = max(0.0, self._extra_blur - math.log2(factor) / 2)
        else:
            self.excess *= min(1.5, factor**0.2)
