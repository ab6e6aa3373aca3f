"""What an encoder reads of a portfolio instance, and how its policies are trained."""

import numpy as np

from hcp.problems.portfolio.model import Data, State


def _share_of_largest(values: np.ndarray) -> np.ndarray:
    return values / max(np.abs(values).max(initial=0), 1)


def _money_after(data: Data, state: State) -> np.ndarray:
    return data.budget - state.spent - data.price


ITEM_FEATURES = {
    "price": lambda data: _share_of_largest(data.price),
    "mean": lambda data: _share_of_largest(data.mean),
    "variance": lambda data: _share_of_largest(data.variance),
    "skewness": lambda data: _share_of_largest(data.skewness),
    "kurtosis": lambda data: _share_of_largest(data.kurtosis),
}
STATE_FEATURES = {
    "is_decided": lambda data, state: np.arange(len(data.price)) < state.stage,
    "is_current": lambda data, state: np.arange(len(data.price)) == state.stage,
    "is_too_dear": lambda data, state: _money_after(data, state) < 0,
    "money_after": lambda data, state: _money_after(data, state) / max(data.budget, 1),
}


def training_settings(algorithm: str, preset: str | None, size: int) -> dict[str, object]:
    if preset == "paper":
        return _paper_settings(algorithm, size)
    # A decision gains or loses only a small part of an item's worth.
    return {"reward_scale": 10.0} | ({"temperature": 4.0} if algorithm == "ppo" else {})


def _paper_settings(algorithm: str, size: int) -> dict[str, object]:
    column = (size > 20) + (size > 50)  # the paper has settings for 20, 50 and 100 items
    shared: dict[str, object] = {
        "generators": [{"order": "file"}],
        "reward": "final",
        "encoder": "set",
        "embedding": 40,
        "layers": 2,
        "hidden": 128,
    }
    if algorithm == "ppo":
        return shared | {"minibatch": (128, 32, 64)[column], "epochs": 4, "temperature": 1.0}
    exploration, minibatch = (10.0, 2.0, 10.0)[column], (64, 32, 32)[column]
    return shared | {
        "learning_rate": 1e-5,
        "minibatch": minibatch,
        "replay_ratio": minibatch,
        "exploration": exploration,
    }
