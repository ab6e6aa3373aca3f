"""The networks as RLlib modules.

Their action space is the position among a decision's offered actions. Positions beyond those
score a true -inf in every pass, so an illegal action is never taken and never enters a target.
"""

import torch
from ray.rllib.algorithms.dqn.dqn_learner import QF_NEXT_PREDS, QF_PREDS, QF_TARGET_NEXT_PREDS
from ray.rllib.core.columns import Columns
from ray.rllib.core.distribution.torch.torch_distribution import TorchCategorical
from ray.rllib.core.learner.utils import make_target_network
from ray.rllib.core.rl_module.apis import QNetAPI, TargetNetworkAPI, ValueFunctionAPI
from ray.rllib.core.rl_module.torch import TorchRLModule
from ray.rllib.policy.sample_batch import SampleBatch
from torch import Tensor, nn

from hcp.policy.network import Batch, by_decision, make_critic, make_scorer

SHORTLIST = "shortlist"


class ScoringModule(TorchRLModule):
    """A scorer, which becomes the policy file, and a critic that shares no weights with it."""

    def setup(self) -> None:
        self.action_dist_cls = TorchCategorical
        self.scorer = make_scorer(self.model_config["architecture"])
        self.critic = make_critic(self.model_config["architecture"])

    def _forward(self, batch: SampleBatch, **kwargs: object) -> dict[str, Tensor]:
        observations = batch[Columns.OBS]
        return {Columns.ACTION_DIST_INPUTS: by_decision(self.scorer(observations), observations)}

    def _forward_exploration(
        self,
        batch: SampleBatch,
        *,
        temperature: float,
        generator: torch.Generator,
        shortlist: int | None = None,
        **kwargs: object,
    ) -> dict[str, Tensor]:
        """Sample from the softmax of the scores at `temperature`: Boltzmann exploration.

        With `shortlist`, draw that many without replacement, and take the first. The probability
        is then that among those drawn, which are all that the learner gets to see.
        """
        logits = self._forward(batch)[Columns.ACTION_DIST_INPUTS] / temperature
        uniform = torch.rand(logits.shape, generator=generator).clamp_(min=1e-20)
        drawn = logits - uniform.log_().neg_().log_()  # Gumbel
        if shortlist:
            kept = drawn.topk(min(shortlist, logits.shape[1]), dim=1).indices
            return {
                Columns.ACTIONS: kept.new_zeros(len(kept)),
                Columns.ACTION_LOGP: logits.gather(1, kept).log_softmax(dim=1)[:, 0],
                SHORTLIST: kept,
            }
        choice = drawn.argmax(dim=1, keepdim=True)
        log_probability = logits.log_softmax(dim=1).gather(1, choice)
        return {Columns.ACTIONS: choice[:, 0], Columns.ACTION_LOGP: log_probability[:, 0]}


class PPOModule(ScoringModule, ValueFunctionAPI):
    def compute_values(self, batch: SampleBatch, embeddings: Tensor | None = None) -> Tensor:
        return self.critic(batch[Columns.OBS])


class DQNModule(ScoringModule, QNetAPI, TargetNetworkAPI):
    """With `dueling`, the critic gives a state's value and the scorer each action's advantage."""

    def make_target_networks(self) -> None:
        self.target_scorer = make_target_network(self.scorer)
        self.target_critic = make_target_network(self.critic)

    def get_target_network_pairs(self) -> list[tuple[nn.Module, nn.Module]]:
        return [(self.scorer, self.target_scorer), (self.critic, self.target_critic)]

    def compute_q_values(self, batch: SampleBatch) -> dict[str, Tensor]:
        return {QF_PREDS: self._q_values(batch[Columns.OBS], self.scorer, self.critic)}

    def forward_target(self, batch: SampleBatch) -> dict[str, Tensor]:
        observations = batch[Columns.OBS]
        return {QF_PREDS: self._q_values(observations, self.target_scorer, self.target_critic)}

    def _forward_train(self, batch: SampleBatch, **kwargs: object) -> dict[str, Tensor]:
        outputs = self.compute_q_values(batch)
        if batch[Columns.TERMINATEDS].all():  # whole-episode returns look no further
            nothing = outputs[QF_PREDS].new_zeros(len(outputs[QF_PREDS]), 1)
            return outputs | {QF_NEXT_PREDS: nothing, QF_TARGET_NEXT_PREDS: nothing}
        later = {Columns.OBS: batch[Columns.NEXT_OBS]}
        with torch.no_grad():
            outputs[QF_TARGET_NEXT_PREDS] = self.forward_target(later)[QF_PREDS]
            # Double Q reads only the best action from these, so the scores are enough.
            outputs[QF_NEXT_PREDS] = self._forward(later)[Columns.ACTION_DIST_INPUTS]
        return outputs

    def _q_values(self, observations: Batch, scorer: nn.Module, critic: nn.Module) -> Tensor:
        scores = by_decision(scorer(observations), observations)
        if not self.model_config["dueling"]:
            return scores
        return scores + (critic(observations) - scores.max(dim=1).values)[:, None]
