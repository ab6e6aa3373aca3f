"""An RLlib env runner that samples whole batches of episodes as arrays.

RLlib's own runner builds Python objects for each step, which costs far more than the step.
"""

import time
from dataclasses import dataclass
from typing import Any

import gymnasium as gym
import numpy as np
import ray
import torch
from ray.rllib.algorithms.algorithm_config import AlgorithmConfig
from ray.rllib.core import COMPONENT_RL_MODULE, DEFAULT_MODULE_ID
from ray.rllib.core.columns import Columns
from ray.rllib.env import INPUT_ENV_SPACES
from ray.rllib.env.env_runner import EnvRunner
from ray.rllib.utils.typing import StateDict

from hcp.errors import InputError
from hcp.policy.network import Batch, as_tensors, by_decision
from hcp.training.rllib.dead_ends import worst_steps
from hcp.training.rllib.dives import run_dives
from hcp.training.rllib.experience import Experience, centred, shape_rewards, to_experience
from hcp.training.rllib.modules import SHORTLIST
from hcp.training.task import Task

SHORTLISTED = 8  # with a view, the actions of a decision that are learned from


@dataclass
class Sample:
    experience: Experience | None  # None if no step offered a choice
    steps: int
    choices: int  # steps that offered one
    solutions: int
    mean_return: float  # of the model's own rewards, higher being better
    node: str
    cpu_seconds: float  # of a remote runner, since its last sample
    margin: float | None = None  # for DQN with a view: the best score's mean lead over the next


class DiveRunner(EnvRunner):
    def __init__(self, *, config: AlgorithmConfig, **kwargs: object) -> None:
        super().__init__(config=config, **kwargs)
        self.task: Task = config.env_config["task"]
        self.module = config.get_rl_module_spec(spaces=self.get_spaces()).build()
        self._reported_cpu = time.process_time()
        if self.worker_index:
            torch.set_num_threads(1)

    def sample(self, **kwargs: Any) -> Sample | InputError:
        """Dive on new instances for about `steps` steps at `temperature`, seeded by `iteration`."""
        try:
            return self._sample(**kwargs)
        except InputError as error:
            return error  # raised here, RLlib would take it for a crash and restart the runner

    def _sample(self, iteration: int, steps: int, temperature: float) -> Sample:
        task, settings = self.task, self.task.settings
        rng = np.random.default_rng([settings.seed, iteration, self.worker_index or 0])
        noise = torch.Generator().manual_seed(int(rng.integers(2**62)))
        shortlist = SHORTLISTED if settings.view else None

        def explore(batch: Batch) -> tuple[torch.Tensor, ...]:
            chosen = self.module.forward_exploration(
                {Columns.OBS: batch}, temperature=temperature, generator=noise, shortlist=shortlist
            )
            return tuple(
                chosen[key]
                for key in (Columns.ACTIONS, Columns.ACTION_LOGP, SHORTLIST)
                if key in chosen
            )

        drawn = task.draw(rng, steps)
        env = task.environment(drawn)
        dives = run_dives(env, self.module.scorer, explore)
        experience = None
        if dives.decisions is not None:
            is_needed = settings.reward != "relative" and not dives.feasible.all()
            worst = worst_steps(env, rng) if is_needed else None
            paid = shape_rewards(dives, settings, task.bonuses(drawn), worst)
            if settings.view and settings.dives > 1:
                paid = centred(dives, paid, settings.dives)
            experience = to_experience(dives, paid)
            if settings.algorithm == "ppo":
                experience.columns[Columns.VF_PREDS] = self._values(experience)
        used, self._reported_cpu = time.process_time() - self._reported_cpu, time.process_time()
        return Sample(
            experience,
            max(1, int(dives.stepped.sum()) - dives.skipped),  # a budget ends even without steps
            int((experience.observations["counts"] > 1).sum()) if experience else 0,
            int(dives.feasible.sum()),
            float(dives.rewards.sum(axis=1).mean()),
            ray.get_runtime_context().get_node_id(),
            used if self.worker_index else 0.0,
            self._margin(experience, rng) if experience and settings.has_relative_scores else None,
        )

    @torch.no_grad()
    def _margin(self, experience: Experience, rng: np.random.Generator) -> float | None:
        choices = rng.permutation(np.flatnonzero(experience.observations["counts"] > 1))[:512]
        if not len(choices):
            return None
        batch = as_tensors(experience.take(choices).observations)
        best, second = by_decision(self.module.scorer(batch), batch).topk(2).values.T
        return float((best - second).mean())

    @torch.no_grad()
    def _values(self, experience: Experience) -> np.ndarray:
        parts = -(-len(experience) // (2 * self.task.settings.minibatch))
        values = [
            self.module.critic(as_tensors(experience.take(rows).observations))
            for rows in np.array_split(np.arange(len(experience)), parts)
        ]
        return torch.cat(values).numpy()

    def get_spaces(self) -> dict[str, tuple[gym.Space, gym.Space]]:
        """RLlib wants fixed spaces; the modules take any number of offered actions."""
        features = self.task.architecture.width
        offered = gym.spaces.Sequence(gym.spaces.Box(-np.inf, np.inf, (features,)), stack=True)
        spaces: tuple[gym.Space, gym.Space] = (offered, gym.spaces.Discrete(np.iinfo(np.int32).max))
        return {INPUT_ENV_SPACES: spaces, DEFAULT_MODULE_ID: spaces}

    def get_state(self, *args: object, **kwargs: object) -> StateDict:
        return {COMPONENT_RL_MODULE: {DEFAULT_MODULE_ID: self.module.get_state()}}

    def set_state(self, state: StateDict) -> None:
        weights = state.get(COMPONENT_RL_MODULE)
        if weights is not None:
            weights = ray.get(weights) if isinstance(weights, ray.ObjectRef) else weights
            self.module.set_state(weights[DEFAULT_MODULE_ID])

    def assert_healthy(self) -> None:
        assert self.module is not None
