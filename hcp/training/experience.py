"""What a batch of dives teaches: decisions in episode order, with their shaped rewards."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hcp.policy import decisions
from hcp.policy.decisions import Decisions
from hcp.training.dead_ends import lowest_returns, stages_left, with_dead_ends_last, worst_steps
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
    bonus = np.repeat(bonuses, settings.dives)[:, None] * (settings.reward == "bonus")
    earned = _relative_rewards(dives, settings) if settings.reward == "relative" else dives.rewards
    paid = earned + bonus * dives.stepped
    # An early dead end costs more, so that a policy that never finishes still has a slope.
    earliness = ~dives.feasible * (2 - dives.reached)
    if settings.reward == "relative":
        paid[:, -1] -= settings.dead_end_penalty * earliness
        if settings.dives == 1:  # no other dive's step offsets a cost, so stopping would save it
            untaken = stages_left(dives)[:, 0] - dives.stepped.sum(axis=1)
            paid[:, -1] += untaken * earned.min(axis=1, initial=0)
    elif settings.reward == "final":
        paid = np.zeros_like(earned)
        paid[:, -1] = np.where(dives.feasible, earned.sum(axis=1), 0)
    if not dives.feasible.all():
        ceilings = _worst_solution(dives, settings, earned, paid, bonus)
        ceilings = ceilings - _mean_step(dives, settings) * earliness[:, None]
        paid = with_dead_ends_last(dives, paid, ceilings, settings.discount)
    return settings.reward_scale * paid


def _worst_solution(
    dives: Dives, settings: Settings, earned: np.ndarray, paid: np.ndarray, bonus: np.ndarray
) -> np.ndarray:
    """[episodes, stages]: the least that a solution's return from there on is taken to be."""
    discount, left = settings.discount, stages_left(dives)
    seen = lowest_returns(dives, paid if settings.reward == "final" else earned, discount)
    if settings.reward == "relative" and settings.dives > 1:
        return np.minimum(seen, 0)  # steps are paid against each other, so 0 is par
    steps = left[:, :1] if settings.reward == "final" else left
    unseen = steps * worst_steps(dives, earned, settings.dives)
    bonuses_left = left if discount == 1 else (1 - discount**left) / (1 - discount)
    return np.fmin(seen, unseen) + bonus * bonuses_left


def _mean_step(dives: Dives, settings: Settings) -> float:
    if settings.reward == "relative":
        return 1.0
    return float(np.abs(dives.rewards).sum() / dives.stepped.sum()) or 1.0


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
    return (rewards / np.where(unit > 0, unit, 1)).reshape(dives.rewards.shape)
