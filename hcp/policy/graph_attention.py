"""A graph attention network (Veličković et al. 2018) with edge features.

One set of weights runs two ways: on DGL over the edges alone, or as dense tensors.
"""

import os
from functools import cache
from types import ModuleType

import torch
from torch import Tensor, nn
from torch.nn.functional import leaky_relu

from hcp.policy.architecture import ATTENTION_HEADS

# Above this share of all pairs, dense tensors are faster than DGL's sparse kernels.
DENSE_SHARE = 0.1


@cache
def load_dgl() -> ModuleType | None:
    """DGL, or None where it is not installed."""
    os.environ.setdefault("DGLBACKEND", "pytorch")  # or it writes a file into the user's home
    try:
        import dgl
    except (ImportError, OSError):
        return None
    return dgl


class AttentionLayer(nn.Module):
    """An edge's features enter both its attention weight and its message."""

    def __init__(self, width: int, edge_inputs: int) -> None:
        super().__init__()
        self.message = nn.Linear(width, width)
        self.as_reader = nn.Linear(width, ATTENTION_HEADS)
        self.as_neighbour = nn.Linear(width, ATTENTION_HEADS, bias=False)
        self.edge_attention = nn.Linear(edge_inputs, ATTENTION_HEADS, bias=False)
        self.edge_message = nn.Linear(ATTENTION_HEADS * edge_inputs, width, bias=False)
        self.norm = nn.LayerNorm(width)

    def dense(self, nodes: Tensor, edges: Tensor, linked: Tensor) -> Tensor:
        logits = self.as_reader(nodes)[:, :, None] + self.as_neighbour(nodes)[:, None]
        logits = leaky_relu(logits + self.edge_attention(edges), 0.2).permute(0, 3, 1, 2)
        weights = logits.masked_fill(~linked[:, None], -torch.inf).softmax(dim=3)
        from_nodes = torch.einsum("ghij,gjhd->gihd", weights, self._messages(nodes))
        return self._update(nodes, from_nodes, torch.einsum("ghij,gije->gihe", weights, edges))

    def sparse(self, nodes: Tensor, edges: Tensor, graph: object, ops: ModuleType) -> Tensor:
        logits = ops.u_add_v(graph, self.as_neighbour(nodes), self.as_reader(nodes))
        logits = leaky_relu(logits + self.edge_attention(edges), 0.2)
        weights = ops.edge_softmax(graph, logits)[..., None]
        from_nodes = ops.u_mul_e_sum(graph, self._messages(nodes), weights)
        return self._update(nodes, from_nodes, ops.copy_e_sum(graph, weights * edges[:, None]))

    def _messages(self, nodes: Tensor) -> Tensor:
        return self.message(nodes).unflatten(-1, (ATTENTION_HEADS, -1))

    def _update(self, nodes: Tensor, from_nodes: Tensor, from_edges: Tensor) -> Tensor:
        read = from_nodes.flatten(-2) + self.edge_message(from_edges.flatten(-2))
        return self.norm(nodes + torch.relu(read))


class GraphAttention(nn.Module):
    def __init__(
        self, inputs: int, edge_inputs: int, width: int, layers: int, neighbours: int | None
    ) -> None:
        super().__init__()
        self.neighbours = neighbours
        self.embed = nn.Linear(inputs, width)
        self.layers = nn.ModuleList(AttentionLayer(width, edge_inputs) for _ in range(layers))

    def forward(self, items: Tensor, edges: Tensor, present: Tensor) -> Tensor:
        """[graphs, items, inputs] to [graphs, items, width]."""
        linked = self.links(edges, present)
        # DGL's usual wheel has no GPU kernels.
        if items.is_cpu and linked.float().mean() < DENSE_SHARE and load_dgl():
            return self.sparse(items, edges, linked)
        return self.dense(items, edges, linked)

    def links(self, edges: Tensor, present: Tensor) -> Tensor:
        """Whom each item reads: itself, and its nearest by the first edge feature."""
        size = present.shape[1]
        linked = present[:, None].expand(-1, size, -1)
        if self.neighbours is not None and self.neighbours < size:
            distance = edges[..., 0].masked_fill(~linked, torch.inf)
            # Ties all stay, so that the order of the items decides nothing.
            linked = linked & (distance <= distance.kthvalue(self.neighbours, 2, True).values)
        return linked | torch.eye(size, dtype=torch.bool, device=present.device)

    def dense(self, items: Tensor, edges: Tensor, linked: Tensor) -> Tensor:
        nodes = self.embed(items)
        for layer in self.layers:
            nodes = layer.dense(nodes, edges, linked)
        return nodes

    def sparse(self, items: Tensor, edges: Tensor, linked: Tensor) -> Tensor:
        graphs, size, _ = items.shape
        which, reader, neighbour = linked.nonzero(as_tuple=True)
        ends = (which * size + neighbour, which * size + reader)
        dgl = load_dgl()
        assert dgl, "the sparse form needs DGL"
        graph = dgl.graph(ends, num_nodes=graphs * size)
        nodes, edges = self.embed(items).flatten(0, 1), edges[which, reader, neighbour]
        for layer in self.layers:
            nodes = layer.sparse(nodes, edges, graph, dgl.ops)
        return nodes.unflatten(0, (graphs, size))


class MaxPool(nn.Module):
    def forward(self, items: Tensor, present: Tensor) -> Tensor:
        return items.masked_fill(~present[..., None], -torch.inf).amax(dim=1)
