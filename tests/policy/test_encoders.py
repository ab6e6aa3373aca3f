import pytest
import torch

from hcp.policy.graph_attention import GraphAttention, load_dgl
from hcp.policy.set_transformer import SetTransformer

ENCODERS = {
    "complete graph": lambda: GraphAttention(3, 2, 16, 2, None),
    "neighbour graph": lambda: GraphAttention(3, 2, 16, 2, 3),
    "set": lambda: SetTransformer(3, 16, 2),
}


@pytest.fixture(autouse=True)
def seeded():
    torch.manual_seed(0)


def graphs(size):
    """Edge features with many ties, as rounded distances have."""
    edges = torch.randint(0, 40, (2, size, size, 2)) / 40
    return torch.randn(2, size, 3), edges, torch.ones(2, size, dtype=torch.bool)


@pytest.mark.parametrize("size", [1, 7, 60])
@pytest.mark.parametrize("kind", ENCODERS)
def test_the_order_of_the_items_does_not_matter_at_any_size(kind, size):
    encoder, (items, edges, present), order = ENCODERS[kind](), graphs(size), torch.randperm(size)
    encoded = encoder(items, edges, present)
    shuffled = encoder(items[:, order], edges[:, order][:, :, order], present)
    assert encoded.shape == (2, size, 16)
    torch.testing.assert_close(shuffled, encoded[:, order])


@pytest.mark.parametrize("kind", ENCODERS)
def test_padding_is_not_read_but_other_items_are(kind):
    encoder, (items, edges, present) = ENCODERS[kind](), graphs(9)
    alone = encoder(items[:, :5], edges[:, :5, :5], present[:, :5])
    assert not torch.allclose(encoder(items, edges, present)[:, :5], alone, atol=1e-3)
    present[:, 5:] = False
    torch.testing.assert_close(encoder(items, edges, present)[:, :5], alone)


def test_edge_features_are_read():
    encoder, (items, edges, present) = ENCODERS["complete graph"](), graphs(6)
    assert not torch.allclose(encoder(items, edges, present), encoder(items, -edges, present))


def test_dgl_and_dense_tensors_give_the_same_values_and_gradients():
    if not load_dgl():
        pytest.skip("DGL is not installed")
    encoder, (items, edges, present) = ENCODERS["neighbour graph"](), graphs(30)
    linked, direction = encoder.links(edges, present), torch.randn(2, 30, 16)
    answers = []
    for path in (encoder.dense, encoder.sparse):
        encoded = path(items, edges, linked)
        gradients = torch.autograd.grad((encoded * direction).sum(), list(encoder.parameters()))
        answers.append((encoded, gradients))
    torch.testing.assert_close(*answers, atol=1e-4, rtol=1e-4)
