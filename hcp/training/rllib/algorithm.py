"""What PPO and DQN have in common as RLlib algorithms: sampling, updating and configuration."""

import os
from collections.abc import Mapping
from contextlib import nullcontext

import numpy as np
import ray
import torch
from ray.rllib.algorithms.algorithm import Algorithm
from ray.rllib.algorithms.algorithm_config import AlgorithmConfig
from ray.rllib.core import DEFAULT_MODULE_ID
from ray.rllib.core.learner.torch.torch_learner import TorchLearner
from ray.rllib.core.rl_module.rl_module import RLModuleSpec
from ray.rllib.policy.sample_batch import MultiAgentBatch, SampleBatch
from ray.rllib.utils.metrics import (
    ENV_RUNNER_RESULTS,
    LEARNER_RESULTS,
    NUM_ENV_STEPS_SAMPLED_LIFETIME,
)
from ray.rllib.utils.typing import ParamDict

from hcp.cluster.quiet import runner_config_by_value
from hcp.errors import InputError
from hcp.training.rllib.env_runner import DiveRunner, Sample
from hcp.training.rllib.experience import Experience
from hcp.training.task import Task

MAX_GRADIENT_NORM = 1.0


class DiveLearner(TorchLearner):
    """Adam at the rate that the algorithm asks for, with few operations a step."""

    def configure_optimizers_for_module(
        self, module_id: str, config: AlgorithmConfig | None = None
    ) -> None:
        parameters = self.get_parameters(self.module[module_id])
        self.adam = torch.optim.Adam(parameters, fused=True)
        self.register_optimizer(module_id=module_id, optimizer=self.adam, params=parameters)

    def before_gradient_based_update(self, *, timesteps: dict[str, float]) -> None:
        super().before_gradient_based_update(timesteps=timesteps)
        self.adam.param_groups[0]["lr"] = timesteps["learning_rate"]

    def postprocess_gradients(self, gradients_dict: ParamDict) -> ParamDict:
        return gradients_dict

    def apply_gradients(self, gradients_dict: ParamDict) -> None:
        # Clipped apart, or the critic's large errors would silence the scorer.
        module = self.module[DEFAULT_MODULE_ID]
        norms = [
            torch.nn.utils.clip_grad_norm_(network.parameters(), MAX_GRADIENT_NORM, foreach=True)
            for network in (module.scorer, module.critic)
        ]
        if not all(norm.isfinite() for norm in norms):
            raise InputError("training diverged: lower learning_rate or reward_scale")
        self.adam.step()

    def export_arrays(self) -> dict[str, np.ndarray]:
        """The weights of all networks, and Adam's moments."""
        tensors = dict(self.module[DEFAULT_MODULE_ID].state_dict())
        for index, moments in self.adam.state_dict()["state"].items():
            tensors |= {f"adam.{index}.{name}": moment for name, moment in moments.items()}
        return {name: tensor.cpu().numpy().copy() for name, tensor in tensors.items()}

    def import_arrays(self, arrays: dict[str, np.ndarray]) -> None:
        module, adam = self.module[DEFAULT_MODULE_ID], self.adam.state_dict()
        module.load_state_dict({name: torch.tensor(arrays[name]) for name in module.state_dict()})
        for name, array in arrays.items():
            if name.startswith("adam."):
                _, index, moment = name.split(".")
                adam["state"].setdefault(int(index), {})[moment] = torch.tensor(array)
        self.adam.load_state_dict(adam)


class DiveAlgorithm(Algorithm):
    """An iteration is one batch of whole episodes, then `learn` from it."""

    # The trainer sets these before each iteration.
    progress = 0.0
    batches = 0
    margin = 1.0  # the unit of a temperature

    def setup(self, config: AlgorithmConfig) -> None:
        is_small = not config.env_config["task"].pool
        with runner_config_by_value() if is_small else nullcontext():
            super().setup(config)

    def temperature(self) -> float:
        raise NotImplementedError

    def learn(self, experience: Experience, rng: np.random.Generator) -> None:
        raise NotImplementedError

    @property
    def task(self) -> Task:
        return self.config.env_config["task"]

    def training_step(self) -> None:
        self.samples = self._sample()
        self.metrics.log_value(
            (ENV_RUNNER_RESULTS, NUM_ENV_STEPS_SAMPLED_LIFETIME),
            sum(sample.steps for sample in self.samples),
            reduce="lifetime_sum",
        )
        if margins := [sample.margin for sample in self.samples if sample.margin]:
            self.margin = float(np.mean(margins))
        parts = [sample.experience for sample in self.samples if sample.experience]
        if parts:
            rng = np.random.default_rng([self.task.settings.seed, self.batches, 2**32])
            self.learn(Experience.concatenate(parts), rng)
            self.share_weights()

    def learner_arrays(self) -> dict[str, np.ndarray]:
        (result,) = self.learner_group.foreach_learner(DiveLearner.export_arrays)
        return result.get()

    def restore_learner(self, arrays: dict[str, np.ndarray]) -> None:
        self.learner_group.foreach_learner(lambda learner: learner.import_arrays(arrays))

    def _setup_logdir(self) -> None:
        self._logdir = os.curdir  # nothing is written; Tune would make a folder in the user's home

    def share_weights(self) -> None:
        self.env_runner_group.sync_weights(from_worker_or_learner_group=self.learner_group)

    def _sample(self) -> list[Sample]:
        runners = self.env_runner_group.num_healthy_remote_workers()
        request = {
            "iteration": self.batches,
            "steps": -(-self.task.settings.batch_steps // max(1, runners)),
            "temperature": self.temperature(),
        }
        samples = self.env_runner_group.foreach_env_runner(
            lambda runner: runner.sample(**request), local_env_runner=not runners
        )
        for sample in samples:
            if isinstance(sample, InputError):
                raise sample
        return samples

    def update(self, columns: Mapping[str, object], last: bool) -> None:
        """One gradient step. The first column must have a row a decision."""
        settings = self.task.settings
        rate = settings.learning_rate * (1 - self.progress if settings.anneal else 1)
        batch = SampleBatch(columns)
        results = self.learner_group.update(
            batch=MultiAgentBatch({DEFAULT_MODULE_ID: batch}, len(batch)),
            # Counted in batches, so that DQN's target network follows once a batch.
            timesteps={"learning_rate": rate, NUM_ENV_STEPS_SAMPLED_LIFETIME: self.batches + 1},
            _no_metrics_reduce=not last,
        )
        if last:
            self.metrics.aggregate(results, key=LEARNER_RESULTS)


def configure(config: AlgorithmConfig, task: Task, module: type, workers: int) -> AlgorithmConfig:
    """The settings that both algorithms share."""
    settings = task.settings
    network = {"architecture": task.architecture, "dueling": settings.dueling}
    has_gpu = torch.cuda.is_available() and ray.cluster_resources().get("GPU", 0) >= 1
    return (
        config.environment(env_config={"task": task})
        .env_runners(
            env_runner_cls=DiveRunner,
            num_env_runners=workers,
            merge_env_runner_states=False,
            broadcast_env_runner_states=False,
        )
        .learners(num_learners=0, num_gpus_per_learner=int(has_gpu))
        .rl_module(rl_module_spec=RLModuleSpec(module_class=module, model_config=network))
        .training(gamma=settings.discount, grad_clip=None)
        .reporting(min_time_s_per_iteration=0, min_sample_timesteps_per_iteration=0)
        .debugging(seed=settings.seed, log_level="ERROR", log_sys_usage=False)
        .experimental(_validate_config=False)  # its checks are for the stock runner's fragments
    )
