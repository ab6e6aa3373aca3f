"""Running every episode of an environment to its end under a network."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn

from hcp.policy.decisions import Decisions, first_rows, shortlisted
from hcp.policy.network import Batch, Head, as_tensors
from hcp.training.env import DiveEnv

# For each decision: the position of the chosen action among those offered, and its log-probability.
# A third tensor, [decisions, few], has the positions to keep; the choice is then among those.
Choose = Callable[[Batch], tuple[Tensor, ...]]


@dataclass
class Dives:
    rewards: np.ndarray  # [episodes, stages], higher is better
    revisions: np.ndarray  # [episodes, stages]: how the step changed the estimate of what is left
    stepped: np.ndarray  # [episodes, stages]: whether the episode got that far, or skipped there
    feasible: np.ndarray
    reached: np.ndarray  # the share of its stages that each episode took
    # A row for each step that offered a choice, or with a view for every step:
    decisions: Decisions | None  # None if there was no such step
    episode: np.ndarray
    stage: np.ndarray
    choice: np.ndarray
    log_probability: np.ndarray
    skipped: int = 0  # the stages, in all, after solutions that ended early
    units: np.ndarray | None = None  # with a view, of each episode's rewards


@torch.no_grad()
def run_dives(env: DiveEnv, scorer: nn.Module, choose: Choose) -> Dives:
    """One episode in each of the environment's slots."""
    tables = as_tensors(env.item_tables)
    if tables and isinstance(scorer, Head):
        tables["encoding"] = scorer.first.encode(tables)
    rewards = np.zeros((env.num_envs, max(1, env.stages.max())))
    revisions, stepped = np.zeros(rewards.shape), np.zeros(rewards.shape, bool)
    seen: list[Decisions] = []
    taken: list[tuple[np.ndarray, ...]] = []
    observation, info = env.reset()
    stage = 0
    while (running := info["offered"] > 0).any():
        actions = observation["action_mask"].argmax(axis=1)
        deciding = np.flatnonzero(info["offered"] > (0 if env.architecture.view else 1))
        if len(deciding):
            decisions = _decisions(env, observation, deciding, stage)
            chosen = choose(as_tensors(decisions) | tables)
            choice, log_probability, *kept = (column.numpy() for column in chosen)
            if kept:
                decisions = shortlisted(decisions, kept[0])
            actions[deciding] = decisions["actions"][first_rows(decisions["counts"]) + choice]
            seen.append(decisions)
            taken.append((deciding, np.full(len(deciding), stage), choice, log_probability))
        estimate = info["estimate"]
        observation, rewards[:, stage], _, _, info = env.step(actions)
        revisions[:, stage], stepped[:, stage] = info["estimate"] - estimate, running
        stage += 1
    # To compare with longer ones, a solution that ends early earns 0 at each stage that is left.
    steps = stepped.sum()
    stepped |= info["feasible"][:, None] & (np.arange(rewards.shape[-1]) < env.stages[:, None])
    joined = {key: np.concatenate([part[key] for part in seen]) for key in seen[0]} if seen else {}
    columns = [np.concatenate(column) for column in zip(*taken, strict=True)]
    episode, stages, choice, log_probability = columns or [np.zeros(0)] * 4
    return Dives(
        rewards,
        revisions,
        stepped,
        info["feasible"],
        stepped.sum(axis=1) / np.maximum(env.stages, 1),
        joined | env.item_tables if seen else None,
        episode,
        stages,
        choice,
        log_probability,
        skipped=int(stepped.sum() - steps),
        units=env.units,
    )


def _decisions(
    env: DiveEnv, observation: dict[str, np.ndarray], deciding: np.ndarray, stage: int
) -> Decisions:
    mask = observation["action_mask"][deciding].view(bool)
    row, actions = np.divmod(np.flatnonzero(mask), mask.shape[1])
    features = observation["features"].reshape(observation["action_mask"].size, -1)
    decisions = {
        "counts": np.bincount(row),
        "progress": (stage / env.stages[deciding]).astype(np.float32),
        "instance": deciding // env.dives,
        "features": features.take(deciding[row] * mask.shape[1] + actions, axis=0),
        "actions": actions,
        "item": actions if env.architecture.items == "actions" else np.full_like(actions, stage),
    }
    of_state = observation.keys() & {"state_items", "summary"}
    decisions |= {key: observation[key][deciding] for key in of_state}
    if "summary" in decisions:
        _, first, group, sizes = np.unique(decisions["instance"], True, True, True)
        totals = np.add.reduceat(decisions["summary"], first)
        decisions["mean_summary"] = (totals / sizes[:, None].astype(np.float32))[group]
    return decisions
