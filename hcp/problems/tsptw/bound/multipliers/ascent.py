"""Better multipliers, from a diagram of the routes that are nearly cheapest.

The cost of the cheapest route is replaced by a soft minimum over all of them, which L-BFGS can
climb: a stop's slope is one less its expected visits. This only proposes multipliers, and no
bound rests on its floating point.
"""

from collections import deque
from collections.abc import Generator

import numpy as np

from hcp.model import jit
from hcp.problems.tsptw.bound.multipliers.diagram import Diagram

HISTORY = 8
FROZEN = 1e4  # this much colder, the soft minimum is the minimum
LARGEST_CHANGE = 100.0


class Walks:
    """A diagram's routes, each with a chance in proportion to exp(-reduced cost / temperature).

    Prices are changes to the multipliers, in units of the temperature.
    """

    def __init__(self, diagram: Diagram, temperature: float) -> None:
        self.diagram, self.temperature = diagram, temperature
        self._stop = diagram.stop.take(diagram.source)
        self._chance = np.empty(len(self._stop))
        self._ahead, self._behind = np.empty((2, len(diagram.stop)))
        self._base = np.zeros(diagram.stop[-1] + 1)
        self.work = 0
        self._base_value = self._set_chances(self._base, 1.0)

    def value(self, prices: np.ndarray) -> tuple[float, np.ndarray]:
        """The soft bound and its slopes."""
        total, visits = self._visits(prices)
        if not (1e-150 < total < 1e150 and visits.max() < np.inf):
            self._base, self._base_value = prices, self._set_chances(prices, 1.0)
            total, visits = self._visits(prices)
        visits[[0, -1]] = 1
        return self._base_value + prices.sum() - np.log(total), 1 - visits

    def least(self, prices: np.ndarray) -> float:
        """The bound that the diagram promises, less the sum of the old multipliers."""
        self._base = np.full_like(prices, np.inf)
        return (self._set_chances(prices, FROZEN) / FROZEN + prices.sum()) * self.temperature

    def sample(self, prices: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
        """The edges of routes drawn by their chances, a row each, padded with -1."""
        if (prices != self._base).any():
            self._base, self._base_value = prices, self._set_chances(prices, 1.0)
        routes = np.full((count, 3 * len(prices) // 2 + 10), -1)
        _walk(self.diagram, self._chance, random.random(routes.shape), routes)
        self.work += 40 * routes.size
        return routes

    def _visits(self, prices: np.ndarray) -> tuple[float, np.ndarray]:
        """Weighing the chances at the base by gains saves an exponential for every edge."""
        visits, change = np.zeros_like(prices), prices - self._base
        if np.abs(change).max() > LARGEST_CHANGE:
            return 0.0, visits
        self.work += 5 * len(self._chance) + 80_000
        total = _count_visits(
            self.diagram,
            self._stop,
            self._chance,
            np.exp(change),
            self._ahead,
            self._behind,
            visits,
        )
        return total, visits

    def _set_chances(self, prices: np.ndarray, chill: float) -> float:
        np.multiply(self.diagram.reduced, chill / self.temperature, out=self._chance)
        _set_chances(self.diagram, prices * chill, self._ahead, self._chance)
        self.work += 25 * len(self._chance)
        return float(self._ahead[0])


def ascend(walks: Walks, freedom: np.ndarray, steps: int) -> Generator[int, None, np.ndarray]:
    """Prices with a higher soft bound. A slope of 1 moves one by at most `freedom`."""

    def held_back(prices: np.ndarray) -> tuple[float, np.ndarray]:
        value, slope = walks.value(prices)
        return value - prices @ (prices / freedom) / 2, slope - prices / freedom

    history: deque[tuple[np.ndarray, np.ndarray, float]] = deque(maxlen=HISTORY)
    prices, length = np.zeros(walks.diagram.stop[-1] + 1), 1.0
    value, slope = held_back(prices)
    for _ in range(steps):
        if np.abs(slope).max() < 0.02:
            break
        step = length * _direction(slope, history)
        new_value, new_slope = held_back(prices + step)
        yield walks.work
        walks.work = 0
        if not value <= new_value < np.inf:
            length /= 3
            continue
        if (bend := float(step @ (slope - new_slope))) > 0:
            history.append((step, slope - new_slope, bend))
        prices, value, slope, length = prices + step, new_value, new_slope, 1.0
    return prices


def _direction(
    slope: np.ndarray, history: deque[tuple[np.ndarray, np.ndarray, float]]
) -> np.ndarray:
    """The two loops of L-BFGS."""
    if not history:
        return slope / max(1.0, np.abs(slope).max())
    direction, shares = slope.copy(), []
    for step, change, bend in reversed(history):
        shares.append(step @ direction / bend)
        direction -= shares[-1] * change
    _, change, bend = history[-1]
    direction *= bend / (change @ change)
    for step, change, bend in history:
        direction += (shares.pop() - change @ direction / bend) * step
    return direction


@jit(allocates=False)
def _set_chances(
    diagram: Diagram, prices: np.ndarray, to_go: np.ndarray, chance: np.ndarray
) -> None:
    """Turn each edge's cost into its chance at its node, and find the soft costs to go."""
    first = diagram.first
    to_go[-1] = 0.0
    for node in range(len(to_go) - 2, -1, -1):
        least, total = 1e30, 0.0
        for edge in range(first[node], first[node + 1]):
            chance[edge] += to_go[diagram.target[edge]] - prices[diagram.stop[node]]
            least = min(least, chance[edge])
        for edge in range(first[node], first[node + 1]):
            chance[edge] = (
                1.0 if chance[edge] == least else np.exp(max(least - chance[edge], -700.0))
            )
            total += chance[edge]
        for edge in range(first[node], first[node + 1]):
            chance[edge] /= total
        to_go[node] = least - np.log(total) if total > 1 else least


@jit(allocates=False)
def _count_visits(
    diagram: Diagram,
    stop: np.ndarray,
    chance: np.ndarray,
    gain: np.ndarray,
    ahead: np.ndarray,
    behind: np.ndarray,
    visits: np.ndarray,
) -> float:
    """Expected visits when each visit multiplies a route's weight by the stop's gain."""
    source, target = diagram.source, diagram.target
    for node in range(len(ahead)):
        ahead[node] = behind[node] = 0.0
    ahead[-1] = 1.0
    for step in range(len(chance)):
        edge = np.uint64(len(chance) - 1 - step)
        ahead[source[edge]] += chance[edge] * gain[stop[edge]] * ahead[target[edge]]
    behind[0] = 1 / ahead[0]
    for step in range(len(chance)):
        behind[target[step]] += chance[step] * gain[stop[step]] * behind[source[step]]
    for node in range(len(ahead)):
        visits[diagram.stop[node]] += ahead[node] * behind[node]
    return ahead[0]


@jit(allocates=False)
def _walk(diagram: Diagram, chance: np.ndarray, draws: np.ndarray, routes: np.ndarray) -> None:
    first = diagram.first
    for row in range(len(routes)):
        node = np.int64(0)
        for place in range(routes.shape[1] - 1):
            edge, left = np.int64(first[node]), draws[row, place]
            while edge + 1 < first[node + 1] and left > chance[edge]:
                left -= chance[edge]
                edge += 1
            node = np.int64(diagram.target[edge])
            if first[node] == first[node + 1]:
                break
            routes[row, place] = edge
