"""What an encoder reads of a TSPTW instance, and how its policies are trained."""

import numpy as np

from hcp.problems.tsptw.instance import NO_DEADLINE
from hcp.problems.tsptw.model import Data


def _in_legs(values: np.ndarray, legs: np.ndarray) -> np.ndarray:
    return np.arcsinh(values / max(legs.mean(), 1))


def _share_of_largest(values: np.ndarray) -> np.ndarray:
    return values / max(values.max(), 1)


def _share_of_horizon(data: Data, times: np.ndarray) -> np.ndarray:
    horizon = data.close[1:][data.close[1:] < NO_DEADLINE].max(initial=data.open.max())
    return np.minimum((times - data.open[0]) / max(horizon - data.open[0], 1), 1)


def _coordinate(data: Data, axis: int) -> np.ndarray:
    """By classical scaling of the costs, since most files have no coordinates."""
    squares = (_share_of_largest(data.cost + data.cost.T)) ** 2
    centred = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()
    values, vectors = np.linalg.eigh(centred / 2)
    axis = min(axis, len(values) - 1)
    along = vectors[:, -1 - axis] * np.sqrt(max(values[-1 - axis], 0))
    return 0.5 + (along if along[0] <= 0 else -along)


def _wait(data: Data) -> np.ndarray:
    """The wait at each stop when coming from another as late as possible."""
    return np.maximum(0, data.open - data.close[:, None] - data.travel)


def _lateness(data: Data) -> np.ndarray:
    """How late each stop is when coming from another as early as possible; negative if not."""
    return data.open[:, None] + data.travel - data.close


def _separation(data: Data) -> np.ndarray:
    """How far apart two stops are in space and time, in the better of their two orders."""
    one_way = data.travel + _wait(data) + np.maximum(0, _lateness(data))
    return _in_legs(np.minimum(one_way, one_way.T), data.travel)


ITEM_FEATURES = {
    "window": lambda data: np.minimum(_in_legs(data.close - data.open, data.travel), 5),
    "from_depot": lambda data: _in_legs(data.cost[0], data.cost),
    "is_depot": lambda data: np.arange(len(data.open)) == 0,
    "x": lambda data: _coordinate(data, 0),
    "y": lambda data: _coordinate(data, 1),
    "open": lambda data: _share_of_horizon(data, data.open),
    "close": lambda data: _share_of_horizon(data, data.close),
}
EDGE_FEATURES = {
    "separation": _separation,
    "distance": lambda data: _share_of_largest(data.cost),
    "opens_later": lambda data: _in_legs(data.open - data.open[:, None], data.travel).clip(-3, 3),
    "lateness": lambda data: _in_legs(_lateness(data), data.travel).clip(-3, 3),
}
STATE_FEATURES = {
    "unvisited": lambda data, state: np.isin(np.arange(len(data.open)), list(state.unvisited)),
    "is_current": lambda data, state: np.arange(len(data.open)) == state.stop,
}


def worst_total(data: Data) -> int:
    waiting = data.last_opening - int(data.open[0]) if data.by_time else 0
    return int(data.cost.max()) * len(data.open) + waiting


def training_settings(algorithm: str, preset: str | None, size: int) -> dict[str, object]:
    if preset == "paper":
        return _paper_settings(algorithm)
    # At the usual penalty, PPO risks a dead end on wide windows for a slightly shorter tour.
    own = {"dead_end_penalty": 30.0, "temperature": 4.0} if algorithm == "ppo" else {}
    return own | {
        "generators": [
            {},
            {"width": 250},
            {"width": 500},
            {"width": 500},
            {"width": 1000},
            {"windows": "centred", "width": 100},
            {"windows": "centred", "width": 300},
        ],
        "item_features": ["window", "from_depot", "is_depot"],
        "neighbours": 8,
    }


def _paper_settings(algorithm: str) -> dict[str, object]:
    shared = {
        "item_features": ["x", "y", "open", "close"],
        "edge_features": ["distance"],
        "encoder": "graph",
        "encoder_layers": 4,
    }
    if algorithm == "dqn":
        return shared | {"embedding": 32, "layers": 2, "hidden": 32}
    return shared | {"embedding": 128, "layers": 4, "hidden": 128, "temperature": 20.0}
