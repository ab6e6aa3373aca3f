"""Keeping the return of every dead end below that of every solution, whatever the rewards."""

import numpy as np

from hcp.training.dives import Dives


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


def worst_steps(dives: Dives, paid: np.ndarray, group: int) -> np.ndarray:
    """[episodes, 1]: what to expect of each step of a solution that no dive has found.

    That is the worst step on the instance, whose `group` dives lie side by side, and NaN where
    one of them did find a solution. A batch without any solution counts as one instance.
    """
    group = group if dives.feasible.any() else len(paid)
    worst = paid.reshape(-1, group * paid.shape[1]).min(axis=1, initial=0)
    is_solved = dives.feasible.reshape(-1, group).any(axis=1)
    return np.repeat(np.where(is_solved, np.nan, worst), group)[:, None]


def _factors(dives: Dives, discount: float) -> np.ndarray:
    """[episodes, stages]: the discount after each step. Only a decision brings one."""
    factors = np.ones((len(dives.stepped), dives.stepped.shape[1] + 1))
    factors[dives.episode, dives.stage] = discount
    return factors[:, 1:]
