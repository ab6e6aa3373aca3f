"""RLlib's DQN, fed with batches of dives."""

import numpy as np
from ray.rllib.algorithms.dqn import DQN, DQNConfig
from ray.rllib.algorithms.dqn.torch.dqn_torch_learner import DQNTorchLearner
from ray.rllib.core import DEFAULT_MODULE_ID
from ray.rllib.utils.metrics import TD_ERROR_KEY

from hcp.training.rllib.algorithm import DiveAlgorithm, DiveLearner, configure
from hcp.training.rllib.experience import Experience
from hcp.training.rllib.modules import DQNModule
from hcp.training.rllib.replay import DiveReplayBuffer
from hcp.training.task import Task


class DiveDQNLearner(DiveLearner, DQNTorchLearner):
    def after_gradient_based_update(self, *, timesteps: dict[str, float]) -> None:
        super().after_gradient_based_update(timesteps=timesteps)
        # Each transition's error is kept for prioritised replay, which is not in use.
        self.metrics.delete(DEFAULT_MODULE_ID, TD_ERROR_KEY, key_error=False)


class DiveDQN(DiveAlgorithm, DQN):
    def setup(self, config: DQNConfig) -> None:
        super().setup(config)
        settings = self.task.settings
        n_step = None if settings.n_step == "episode" else settings.n_step
        self.replay = DiveReplayBuffer(settings.replay_capacity, n_step, settings.discount)

    def temperature(self) -> float:
        settings = self.task.settings
        return self.margin * settings.exploration * settings.cooling ** (1 - self.progress)

    def learn(self, experience: Experience, rng: np.random.Generator) -> None:
        settings = self.task.settings
        self.replay.add(experience)
        updates = max(1, round(settings.replay_ratio * len(experience) / settings.minibatch))
        for left in reversed(range(updates)):
            self.update(self.replay.sample(settings.minibatch, rng=rng), last=not left)


def build_dqn(task: Task, workers: int) -> DiveAlgorithm:
    config = DQNConfig().training(
        double_q=task.settings.double_q,
        td_error_loss_fn="mse",  # Huber's would understate a rare dead end
        target_network_update_freq=1,
    )
    config.replay_buffer_config["no_local_replay_buffer"] = True
    config.learners(learner_class=DiveDQNLearner)
    return DiveDQN(configure(config, task, DQNModule, workers))
