"""A replay buffer of whole batches, with n-step returns as long as an episode.

RLlib's episode buffers skip, or loop on, transitions with fewer than n steps left.
"""

from collections import deque

import numpy as np
from ray.rllib.core.columns import Columns
from ray.rllib.utils.replay_buffers.base import ReplayBufferInterface

from hcp.policy import decisions
from hcp.training.rllib.experience import Experience, discounted_sums, following

# A sample draws on at most this many stored batches, so that its cost is not the buffer's size.
BATCHES_A_SAMPLE = 16


class DiveReplayBuffer(ReplayBufferInterface):
    def __init__(self, capacity: int, n_step: int | None, discount: float) -> None:
        """`capacity` counts decisions. With `n_step` None, returns run to the episode's end."""
        self.capacity, self.n_step, self.discount = capacity, n_step, discount
        self.batches: deque[Experience] = deque()

    def __len__(self) -> int:
        return sum(map(len, self.batches))

    def add(self, batch: Experience, **kwargs: object) -> None:
        remaining = batch.columns["remaining"]
        steps = min(self.n_step or len(batch), int(remaining.max()) + 1)
        returns = discounted_sums(batch.columns[Columns.REWARDS], remaining, self.discount)
        columns = {
            Columns.ACTIONS: batch.columns[Columns.ACTIONS],
            Columns.REWARDS: returns - self.discount**steps * following(returns, remaining, steps),
            Columns.TERMINATEDS: remaining < steps,
            "n_step": np.where(remaining < steps, 0, steps),
            "weights": np.ones(len(batch), np.float32),
        }
        self.batches.append(Experience(batch.observations, columns))
        while len(self) - len(self.batches[0]) >= self.capacity:
            self.batches.popleft()

    def sample(
        self, num_items: int | None = None, *, rng: np.random.Generator, **kwargs: object
    ) -> dict[str, object]:
        """Transitions drawn uniformly by `rng`, as the columns that RLlib's DQN loss reads."""
        sizes = np.array([len(batch) for batch in self.batches])
        shares = sizes / sizes.sum()
        if len(sizes) > BATCHES_A_SAMPLE:
            shares = rng.multinomial(BATCHES_A_SAMPLE, shares) / BATCHES_A_SAMPLE
        now, later = [], []
        for batch, count in zip(self.batches, rng.multinomial(num_items or 1, shares), strict=True):
            if count:
                rows = rng.integers(len(batch), size=count)
                now.append(batch.take(rows))
                later.append(decisions.take(batch.observations, rows + now[-1].columns["n_step"]))
        drawn = Experience.concatenate(now)
        observations = {Columns.OBS: drawn.observations}
        return {**drawn.columns, **observations, Columns.NEXT_OBS: decisions.concatenate(later)}

    def get_state(self) -> dict[str, list[Experience]]:
        return {"batches": list(self.batches)}

    def set_state(self, state: dict[str, list[Experience]]) -> None:
        self.batches = deque(state["batches"])
