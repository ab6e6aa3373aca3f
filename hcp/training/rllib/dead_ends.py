"""Keeping the return of every dead end below that of every solution, whatever the rewards."""

import numpy as np

from hcp.training.env import DiveEnv
from hcp.training.rllib.dives import Dives

LEAST_RANDOM_DIVES = 4  # on each instance


def with_dead_ends_last(
    dives: Dives, paid: np.ndarray, ceilings: np.ndarray, discount: float
) -> np.ndarray:
    """`paid`, lowered where a dead end's return from some step would pass that step's ceiling.

    A penalty at the end would not do: discounting hides it from the early decisions.
    """
    ceilings = np.where(dives.stepped & ~dives.feasible[:, None], ceilings, np.inf)
    factors, paid, later = _factors(dives, discount), paid.copy(), np.zeros(len(paid))
    for stage in reversed(range(paid.shape[1])):
        later *= factors[:, stage]
        paid[:, stage] = np.minimum(paid[:, stage], ceilings[:, stage] - later)
        later += paid[:, stage]
    return paid


def lowest_returns(dives: Dives, paid: np.ndarray, discount: float) -> np.ndarray:
    """[stages]: the lowest return from there on of any solution in the batch, or infinity."""
    factors, returns = _factors(dives, discount), paid.copy()
    for stage in reversed(range(paid.shape[1] - 1)):
        returns[:, stage] += factors[:, stage] * returns[:, stage + 1]
    return returns.min(axis=0, where=dives.stepped & dives.feasible[:, None], initial=np.inf)


def stages_left(dives: Dives) -> np.ndarray:
    """[episodes, stages]: the steps that a solution takes from there on."""
    stages = np.rint(dives.stepped.sum(axis=1) / np.where(dives.reached > 0, dives.reached, 1))
    return np.maximum(stages[:, None] - np.arange(dives.stepped.shape[1]), 0)


def worst_steps(env: DiveEnv, rng: np.random.Generator) -> np.ndarray:
    """[instances]: `worst_total` spread over the stages, or the worst reward of random dives."""
    model = env.kernels[0].model
    if model.has("worst_total"):
        totals = [model.call("worst_total", k.data) / max(k.stages, 1) for k in env.kernels]
        return -np.abs(totals)
    worst = np.zeros(env.num_envs)
    for _ in range(-(-LEAST_RANDOM_DIVES // env.dives)):
        observation, info = env.reset()
        while info["offered"].any():
            mask = observation["action_mask"]
            actions = (mask * (1 + rng.random(mask.shape))).argmax(axis=1)
            observation, rewards, _, _, info = env.step(actions)
            worst = np.minimum(worst, rewards)
    return worst.reshape(-1, env.dives).min(axis=1)


def _factors(dives: Dives, discount: float) -> np.ndarray:
    """[episodes, stages]: the discount after each step. Only a decision brings one."""
    factors = np.ones((len(dives.stepped), dives.stepped.shape[1] + 1))
    factors[dives.episode, dives.stage] = discount
    return factors[:, 1:]
