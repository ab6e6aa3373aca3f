"""RLlib's PPO, fed with batches of dives."""

import numpy as np
from ray.rllib.algorithms.ppo import PPO, PPOConfig
from ray.rllib.algorithms.ppo.torch.ppo_torch_learner import PPOTorchLearner
from ray.rllib.core.columns import Columns

from hcp.training.rllib.algorithm import DiveAlgorithm, DiveLearner, configure
from hcp.training.rllib.experience import Experience, discounted_sums, following
from hcp.training.rllib.modules import PPOModule
from hcp.training.task import Task


class DivePPOLearner(DiveLearner, PPOTorchLearner):
    pass


class DivePPO(DiveAlgorithm, PPO):
    def temperature(self) -> float:
        return 1.0

    def learn(self, experience: Experience, rng: np.random.Generator) -> None:
        settings = self.task.settings
        # A critic that knows nothing yet would make the policy greedy, and it would stay so.
        trust = min(1.0, 2 * self.progress) if settings.view else 1.0
        gae_lambda = settings.gae_lambda * trust + (1 - trust)
        add_advantages(experience.columns, settings.discount, gae_lambda)
        parts = max(1, round(len(experience) / settings.minibatch))
        minibatches = [
            rows
            for _ in range(settings.epochs)
            for rows in np.array_split(rng.permutation(len(experience)), parts)
        ]
        for rows in minibatches:
            minibatch = experience.take(rows)
            # Only the KL penalty reads the sampler's logits, and it is off.
            unread = {Columns.ACTION_DIST_INPUTS: np.zeros((len(rows), 1), np.float32)}
            columns = minibatch.columns | unread | {Columns.OBS: minibatch.observations}
            self.update(columns, last=rows is minibatches[-1])


def add_advantages(columns: dict[str, np.ndarray], discount: float, gae_lambda: float) -> None:
    """Generalised advantage estimation over whole episodes, standardised across the batch."""
    values, remaining = columns.pop(Columns.VF_PREDS), columns.pop("remaining")
    errors = columns.pop(Columns.REWARDS) + discount * following(values, remaining) - values
    advantages = discounted_sums(errors, remaining, discount * gae_lambda)
    columns[Columns.VALUE_TARGETS] = advantages + values
    columns[Columns.ADVANTAGES] = (advantages - advantages.mean()) / (advantages.std() + 1e-8)


def build_ppo(task: Task, workers: int) -> DiveAlgorithm:
    config = PPOConfig().training(
        clip_param=task.settings.clip,
        entropy_coeff=task.settings.entropy,
        use_kl_loss=False,
        vf_clip_param=float("inf"),
    )
    config.learners(learner_class=DivePPOLearner)
    return DivePPO(configure(config, task, PPOModule, workers))
