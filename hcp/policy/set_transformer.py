"""A set transformer (Lee et al. 2019): attention among items, whatever their order."""

import torch
from torch import Tensor, nn

from hcp.policy.architecture import ATTENTION_HEADS


class AttentionBlock(nn.Module):
    """Each query reads the present items."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.attention = nn.MultiheadAttention(width, ATTENTION_HEADS, batch_first=True)
        self.mix = nn.Linear(width, width)
        self.norms = nn.ModuleList([nn.LayerNorm(width), nn.LayerNorm(width)])

    def forward(self, queries: Tensor, items: Tensor, present: Tensor) -> Tensor:
        read, _ = self.attention(queries, items, items, ~present, need_weights=False)
        queries = self.norms[0](queries + read)
        return self.norms[1](queries + torch.relu(self.mix(queries)))


class SetTransformer(nn.Module):
    def __init__(self, inputs: int, width: int, layers: int) -> None:
        super().__init__()
        self.embed = nn.Linear(inputs, width)
        self.blocks = nn.ModuleList(AttentionBlock(width) for _ in range(layers))

    def forward(self, items: Tensor, edges: Tensor, present: Tensor) -> Tensor:
        """[sets, items, inputs] to [sets, items, width]. A set has no edges."""
        items = self.embed(items)
        for block in self.blocks:
            items = block(items, items, present)
        return items


class AttentionPool(nn.Module):
    """One vector for a whole set, read by a learned query."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.query = nn.Parameter(torch.randn(1, 1, width) / width**0.5)
        self.block = AttentionBlock(width)

    def forward(self, items: Tensor, present: Tensor) -> Tensor:
        return self.block(self.query.expand(len(items), -1, -1), items, present)[:, 0]
