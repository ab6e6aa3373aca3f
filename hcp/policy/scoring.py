"""Running a policy's torch parts for one search. Only policies with an encoder come here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from weakref import WeakKeyDictionary

import numpy as np
import torch

from hcp.errors import InputError
from hcp.model.running.kernel import Kernel
from hcp.policy import inputs
from hcp.policy.file import DAMAGED, Policy
from hcp.policy.graph_attention import load_dgl
from hcp.policy.network import Head, as_tensors, make_scorer

_scorers: WeakKeyDictionary[Policy, torch.nn.Module] = WeakKeyDictionary()


@contextmanager
def one_thread() -> Iterator[None]:
    """These networks are too small to gain from more, and results then repeat on any machine."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def load_scorer(policy: Policy) -> torch.nn.Module:
    if policy not in _scorers:
        if policy.architecture.encoder == "graph" and policy.architecture.neighbours:
            load_dgl()
        try:
            _scorers[policy] = make_scorer(policy.architecture, policy.weights)
        except RuntimeError:
            raise InputError(DAMAGED) from None
    return _scorers[policy]


@torch.no_grad()
def encode(policy: Policy, kernel: Kernel) -> np.ndarray:
    """[items, hidden]: what the encoder adds to the head's first layer."""
    head = load_scorer(policy)
    assert isinstance(head, Head)
    with one_thread():
        tables = as_tensors(inputs.item_tables([kernel], policy.architecture))
        return head.first.encode(tables)[0].numpy()


def reencoding_callback(
    policy: Policy, kernel: Kernel
) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """From a state's words and its offered actions to their scores."""
    scorer, architecture = load_scorer(policy), policy.architecture
    tables = inputs.item_tables([kernel], architecture)

    @torch.no_grad()
    def score(words: np.ndarray, actions: np.ndarray) -> np.ndarray:
        offered = actions.astype(np.int64)
        decision = {
            "counts": np.array([len(offered)]),
            "instance": np.zeros(1, np.int64),
            "state_items": inputs.state_table(kernel, architecture, words)[None],
            "actions": offered,
            "item": offered,  # read only where the items are the actions
        }
        with one_thread():
            return scorer(as_tensors(decision | tables)).numpy()

    return score
