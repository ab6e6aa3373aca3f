"""What a batch of dives teaches: decisions in episode order, with their shaped rewards."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hcp.policy import decisions
from hcp.policy.decisions import Decisions
from hcp.training.dives import Dives
from hcp.training.settings import Settings


@dataclass
class Experience:
    """Observations, and a row of each column for each of them."""

    observations: Decisions
    columns: dict[str, np.ndarray]

    def __len__(self) -> int:
        return len(self.observations["counts"])

    def take(self, chosen: np.ndarray) -> "Experience":
        columns = {name: column[chosen] for name, column in self.columns.items()}
        return Experience(decisions.take(self.observations, chosen), columns)

    @staticmethod
    def concatenate(parts: Sequence["Experience"]) -> "Experience":
        columns = {n: np.concatenate([part.columns[n] for part in parts]) for n in parts[0].columns}
        return Experience(decisions.concatenate([part.observations for part in parts]), columns)


def to_experience(dives: Dives, rewards: np.ndarray) -> Experience:
    """Order the decisions by episode. Each earns the rewards of the forced steps that follow it."""
    assert dives.decisions is not None
    order = np.argsort(dives.episode, kind="stable")
    episode, stage = dives.episode[order], dives.stage[order]
    remaining = np.searchsorted(episode, episode, side="right") - np.arange(len(order)) - 1
    to_go = np.cumsum(rewards[:, ::-1], axis=1)[:, ::-1][episode, stage]
    columns = {
        "actions": dives.choice[order],
        "action_logp": dives.log_probability[order],
        "rewards": (to_go - following(to_go, remaining)).astype(np.float32),
        "remaining": remaining,  # later decisions of the same episode
    }
    return Experience(decisions.take(dives.decisions, order), columns)


def following(values: np.ndarray, remaining: np.ndarray, steps: int = 1) -> np.ndarray:
    """Each decision's value some steps later, or zero past the end of its episode."""
    return np.where(remaining >= steps, np.roll(values, -steps), 0)


def discounted_sums(values: np.ndarray, remaining: np.ndarray, factor: float) -> np.ndarray:
    """The discounted sum from each decision to the end of its episode."""
    steps = 1
    while steps <= remaining.max():
        values = values + factor**steps * following(values, remaining, steps)
        steps *= 2
    return values


def shape_rewards(dives: Dives, settings: Settings, bonuses: np.ndarray) -> np.ndarray:
    """[episodes, stages]: what the learner is paid. `bonuses` has a row an instance."""
    if settings.reward == "relative":
        return settings.reward_scale * _relative_rewards(dives, settings)
    if settings.reward == "bonus":
        paid = dives.rewards + np.repeat(bonuses, settings.dives)[:, None] * dives.stepped
    else:
        paid = np.zeros_like(dives.rewards)
        paid[:, -1] = np.where(dives.feasible, dives.rewards.sum(axis=1), 0)
    return settings.reward_scale * paid


def _relative_rewards(dives: Dives, settings: Settings) -> np.ndarray:
    """Each step against the other dives' step at that stage, in the instance's mean steps.

    What an instance costs whatever one does is most of the noise in a return, and cancels here.
    """
    shape = (-1, settings.dives, dives.rewards.shape[1])
    rewards, stepped = dives.rewards.reshape(shape), dives.stepped.reshape(shape)
    steps = np.maximum(stepped.sum(axis=(1, 2), keepdims=True), 1)
    unit = np.abs(rewards).sum(axis=(1, 2), keepdims=True) / steps
    # With an estimate, a step is paid at once for what it is likely to gain or lose later.
    rewards = rewards + dives.revisions.reshape(shape)
    if settings.dives > 1:
        alive = np.maximum(stepped.sum(axis=1, keepdims=True), 1)
        rewards = (rewards - rewards.sum(axis=1, keepdims=True) / alive) * stepped
    rewards = (rewards / np.where(unit > 0, unit, 1)).reshape(dives.rewards.shape)
    # An early dead end costs more, so that a policy that never finishes still has a slope.
    rewards[:, -1] -= settings.dead_end_penalty * ~dives.feasible * (2 - dives.reached)
    return rewards
