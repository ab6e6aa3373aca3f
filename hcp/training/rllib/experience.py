"""What a batch of dives teaches: decisions in episode order, with their shaped rewards."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hcp.policy import decisions
from hcp.policy.decisions import Decisions
from hcp.training.rllib.dead_ends import lowest_returns, stages_left, with_dead_ends_last
from hcp.training.rllib.dives import Dives
from hcp.training.settings import Settings

MISSED_STAGE = 4  # over the root of the stages, this is a usual step in a view's unit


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


def shape_rewards(
    dives: Dives, settings: Settings, bonuses: np.ndarray, worst_steps: np.ndarray | None = None
) -> np.ndarray:
    """[episodes, stages]: what the learner is paid.

    `bonuses` has a row an instance. So has `worst_steps`: what is known of the lowest reward
    apart from these dives, since a policy that has given up meets no costs.
    """
    is_relative = settings.reward == "relative"
    bonus = np.repeat(bonuses, settings.dives)[:, None] * (settings.reward == "bonus")
    earned = _relative_rewards(dives, settings) if is_relative else dives.rewards
    paid = earned + bonus * dives.stepped
    if settings.reward == "final":
        paid = np.zeros_like(earned)
        paid[:, -1] = np.where(dives.feasible, earned.sum(axis=1), 0)
    if dives.feasible.all():
        return settings.reward_scale * paid

    if is_relative:
        # A step paid against other dives' is 0 on average, and a lone dive's is of size 1.
        worst, unit = np.full((len(paid), 1), -1.0 if settings.dives == 1 else 0.0), 1.0
    else:
        known = np.zeros(len(bonuses)) if worst_steps is None else np.minimum(worst_steps, 0)
        seen = earned.reshape(len(known), -1).min(axis=1)
        worst = np.repeat(np.minimum(known, seen), settings.dives)[:, None]
        unit = max(np.abs(earned).sum() / dives.stepped.sum(), -known.mean()) or 1.0
    # An early dead end costs more, so that a policy that never finishes still has a slope.
    earliness, left = ~dives.feasible * (2 - dives.reached), stages_left(dives)
    if is_relative:
        untaken = left[:, 0] - dives.stepped.sum(axis=1)
        if dives.units is not None:
            # Where no dive got through, cheap steps would only lure the policy further astray.
            paid *= np.repeat(dives.feasible.reshape(-1, settings.dives).any(1), settings.dives)[
                :, None
            ]
            paid[:, -1] -= untaken / np.sqrt(np.maximum(left[:, 0], 1)) * MISSED_STAGE
        paid[:, -1] += untaken * worst[:, 0] - settings.dead_end_penalty * earliness

    # No solution's return is below that of the worst one seen, or of a worst step at every stage.
    discount, is_final = settings.discount, settings.reward == "final"
    lowest = lowest_returns(dives, paid if is_final else earned, discount)
    lowest = np.minimum(lowest, worst * (left[:, :1] if is_final else left))
    lowest += bonus * (left if discount == 1 else (1 - discount**left) / (1 - discount))
    ceilings = lowest - unit * earliness[:, None]
    return settings.reward_scale * with_dead_ends_last(dives, paid, ceilings, discount)


def centred(dives: Dives, paid: np.ndarray, count: int) -> np.ndarray:
    """`paid`, changed so that at each stage the returns of an instance's `count` dives sum to 0."""
    is_alive = np.zeros(paid.shape)
    is_alive[dives.episode, dives.stage] = 1
    returns = np.cumsum(paid[:, ::-1], axis=1)[:, ::-1]
    totals, alive = (
        a.reshape(-1, count, paid.shape[1]).sum(1) for a in (returns * is_alive, is_alive)
    )
    return paid + np.repeat(np.diff(totals / np.maximum(alive, 1), append=0), count, axis=0)


def _relative_rewards(dives: Dives, settings: Settings) -> np.ndarray:
    """Each step against the other dives' step at that stage, in the instance's mean steps.

    What an instance costs whatever one does is most of the noise in a return, and cancels here.
    """
    shape = (-1, settings.dives, dives.rewards.shape[1])
    rewards, stepped = dives.rewards.reshape(shape), dives.stepped.reshape(shape)
    steps = np.maximum(stepped.sum(axis=(1, 2), keepdims=True), 1)
    unit = np.abs(rewards).sum(axis=(1, 2), keepdims=True) / steps
    if dives.units is not None:
        unit = dives.units[:: settings.dives, None, None]
    # With an estimate, a step is paid at once for what it is likely to gain or lose later.
    rewards = rewards + dives.revisions.reshape(shape)
    if settings.dives > 1:
        alive = np.maximum(stepped.sum(axis=1, keepdims=True), 1)
        rewards = (rewards - rewards.sum(axis=1, keepdims=True) / alive) * stepped
    return (rewards / np.where(unit > 0, unit, 1)).reshape(dives.rewards.shape)
