"""The networks in torch. native/policy/head.cpp computes the same as `Head` inside a search."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn

from hcp.policy.architecture import Architecture
from hcp.policy.decisions import Decisions
from hcp.policy.graph_attention import GraphAttention, MaxPool
from hcp.policy.set_transformer import AttentionPool, SetTransformer

Batch = Mapping[str, Tensor]  # `Decisions` as tensors


def as_tensors(decisions: Decisions) -> dict[str, Tensor]:
    return {key: torch.from_numpy(array) for key, array in decisions.items()}


def owners(batch: Batch) -> Tensor:
    """The decision that each offered action belongs to."""
    return torch.repeat_interleave(batch["counts"], output_size=len(batch["actions"]))


def by_decision(scores: Tensor, batch: Batch) -> Tensor:
    """[decisions, most actions offered], with -inf beyond each decision's own."""
    counts = batch["counts"]
    offered = torch.arange(int(counts.max()), device=counts.device) < counts[:, None]
    return scores.new_full(offered.shape, -torch.inf).masked_scatter(offered, scores)


def _mean_by_decision(values: Tensor, owner: Tensor, counts: Tensor) -> Tensor:
    totals = values.new_zeros(len(counts), values.shape[1]).index_add_(0, owner, values)
    return totals / counts[:, None]


def _encoder(shape: Architecture) -> nn.Module:
    inputs = len(shape.item_features) + len(shape.state_item_features)
    if shape.encoder == "set":
        return SetTransformer(inputs, shape.embedding, shape.encoder_layers)
    edges = len(shape.edge_features)
    return GraphAttention(inputs, edges, shape.embedding, shape.encoder_layers, shape.neighbours)


def _perceptron(inputs: int, shape: Architecture, outputs: int, bias: bool = True) -> nn.Sequential:
    widths = [inputs] + [shape.hidden] * shape.layers
    hidden = [part for pair in pairwise(widths) for part in (nn.Linear(*pair), nn.ReLU(True))]
    return nn.Sequential(*hidden, nn.Linear(shape.hidden, outputs, bias))


class ActionLayer(nn.Module):
    """An action's features, and its item's embedding if there is an encoder, as one vector."""

    def __init__(self, shape: Architecture) -> None:
        super().__init__()
        self.features = nn.Linear(len(shape.features), shape.hidden)
        self.encoder = None if shape.encoder == "none" else _encoder(shape)
        if self.encoder:
            self.project = nn.Linear(shape.embedding, shape.hidden, bias=False)

    def encode(self, batch: Batch) -> Tensor:
        """[instances, items, hidden]: all that the encoder adds, whatever the state."""
        assert self.encoder
        return self.project(self.encoder(batch["items"], batch["edges"], batch["present"]))

    def forward(self, batch: Batch, owner: Tensor) -> Tensor:
        hidden = self.features(batch["features"])
        if self.encoder:
            encoding = batch["encoding"] if "encoding" in batch else self.encode(batch)
            rows = batch["instance"][owner] * encoding.shape[1] + batch["item"]
            hidden = hidden + encoding.flatten(0, 1).index_select(0, rows)
        return torch.relu_(hidden)


class Head(nn.Module):
    """Scores each offered action by one shared network, which also sees the mean of them all."""

    def __init__(self, shape: Architecture) -> None:
        super().__init__()
        self.first = ActionLayer(shape)
        self.context = nn.Linear(shape.hidden, shape.hidden, bias=False)
        self.hidden = nn.ModuleList(
            nn.Linear(shape.hidden, shape.hidden) for _ in range(shape.layers - 1)
        )
        self.score = nn.Linear(shape.hidden, 1, bias=False)
        with torch.no_grad():
            self.score.weight.mul_(0.1)  # start near the uniform policy

    def forward(self, batch: Batch) -> Tensor:
        owner = owners(batch)
        hidden = self.first(batch, owner)
        context = self.context(_mean_by_decision(hidden, owner, batch["counts"]))
        for index, layer in enumerate(self.hidden):
            hidden = layer(hidden)
            hidden = torch.relu_(hidden if index else hidden + context.index_select(0, owner))
        return self.score(hidden)[:, 0]


class Critic(nn.Module):
    """Values a state by the actions that it offers."""

    def __init__(self, shape: Architecture) -> None:
        super().__init__()
        self.first = ActionLayer(shape)
        self.value = _perceptron(shape.hidden + 2, shape, 1)

    def forward(self, batch: Batch) -> Tensor:
        owner, counts = owners(batch), batch["counts"]
        pooled = _mean_by_decision(self.first(batch, owner), owner, counts)
        whereabouts = torch.stack([batch["progress"], 1 / counts], dim=1)
        return self.value(torch.cat([pooled, whereabouts], dim=1))[:, 0]


class ViewHead(nn.Module):
    """Scores each offered action by its readings and those of the state, apart from the others."""

    def __init__(self, shape: Architecture) -> None:
        super().__init__()
        assert shape.view
        self.of_summary = nn.Linear(len(shape.view.of_state), shape.hidden, bias=False)
        self.layers = _perceptron(shape.width, shape, 1, bias=False)
        with torch.no_grad():
            self.of_summary.weight.mul_(0.5)
            self.layers[-1].weight.mul_(0.1)  # start near the uniform policy

    def forward(self, batch: Batch) -> Tensor:
        first, *rest = self.layers
        of_state = self.of_summary(batch["summary"]) + first.bias
        hidden = of_state.index_select(0, owners(batch)).addmm_(batch["features"], first.weight.T)
        for layer in rest:
            hidden = layer(hidden)
        return hidden[:, 0]


class ViewCritic(nn.Module):
    """Values a state against the others of its stage and instance, as a beam must."""

    def __init__(self, shape: Architecture) -> None:
        super().__init__()
        assert shape.view
        self.layers = _perceptron(len(shape.view.of_state), shape, 1, bias=False)

    def forward(self, batch: Batch) -> Tensor:
        own, usual = self.layers(torch.stack([batch["summary"], batch["mean_summary"]]))
        return (own - usual)[:, 0]


class Reencoder(nn.Module):
    """The paper's network: encode the items with the state marked on them, then a perceptron."""

    def __init__(self, shape: Architecture, *, critic: bool) -> None:
        super().__init__()
        self.critic = critic
        self.encoder = _encoder(shape)
        self.pool: nn.Module | None = None
        if critic or shape.items == "stages":
            self.pool = AttentionPool(shape.embedding) if shape.encoder == "set" else MaxPool()
        self.output = _perceptron(shape.embedding, shape, 1 if critic else shape.outputs)

    def forward(self, batch: Batch) -> Tensor:
        instance = batch["instance"]
        items = torch.cat([batch["items"][instance], batch["state_items"]], dim=2)
        present = batch["present"][instance]
        encoded = self.encoder(items, batch["edges"][instance], present)
        if self.pool is None:
            return self.output(encoded[owners(batch), batch["item"]])[:, 0]
        outputs = self.output(self.pool(encoded, present))
        return outputs[:, 0] if self.critic else outputs[owners(batch), batch["actions"]]


def make_scorer(shape: Architecture, weights: Mapping[str, np.ndarray] | None = None) -> nn.Module:
    """The network that a policy file holds: a score for each offered action."""
    head = ViewHead if shape.view else Head
    scorer = Reencoder(shape, critic=False) if shape.reencode else head(shape)
    if weights is not None:
        own = {name: array for name, array in weights.items() if not name.startswith("critic.")}
        scorer.load_state_dict({name: torch.tensor(array) for name, array in own.items()})
    return scorer


def make_critic(shape: Architecture) -> nn.Module:
    if shape.view:
        return ViewCritic(shape)
    return Reencoder(shape, critic=True) if shape.reencode else Critic(shape)
