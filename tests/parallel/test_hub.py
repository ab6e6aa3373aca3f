"""The hub's books, and the workers' roles."""

import numpy as np

from hcp._native import HOPELESS
from hcp.parallel.ledger import Ledger
from hcp.parallel.messages import Account
from hcp.parallel.predictions import Predictions
from hcp.parallel.roles import Host, assign_roles
from hcp.search.options import Options

SMALL, LARGE = Host("small", 8, 600), Host("large", 8, 6000)
FIRST, SECOND = ([0], [4], 10), ([1], [2], 7)


def split_ledger():
    ledger = Ledger()
    ledger.lease("a", 2)
    ledger.enter("a", Account(0, [FIRST], [SECOND], HOPELESS))
    assert ledger.lease("b", 2) == [SECOND]
    return ledger


def test_a_lost_lease_still_bounds_and_is_leased_again():
    ledger = split_ledger()
    ledger.take_back("b")
    ledger.enter("a", Account(0, [], [], HOPELESS))
    assert (ledger.is_pass_over, ledger.bound, ledger.lease("a", 1)) == (False, 7, [SECOND])
    ledger.enter("a", Account(0, [], [], 12))
    assert (ledger.is_pass_over, ledger.bound) == (True, 12)


def test_an_account_of_an_earlier_pass_finishes_nothing():
    ledger = split_ledger()
    ledger.begin_pass()
    ledger.lease("a", 2)
    ledger.enter("a", Account(0, [], [], HOPELESS))
    assert not ledger.is_pass_over


def test_only_one_worker_of_a_tree_ever_breaks_a_symmetry():
    roles = assign_roles(Options(search="auto", node_limit=11), True, [SMALL, LARGE, LARGE])
    assert [role.may_break_symmetry for role in roles.values()] == [True, False, False]
    assert not roles[0].handed_on().may_break_symmetry
    assert [role.options.node_limit for role in roles.values()] == [4, 4, 3]
    assert [role.options.memory_limit for role in roles.values()] == [600, 3000, 3000]


def test_a_beam_takes_the_fullest_node_and_the_others_search_locally():
    options = Options(search="beam", beam_width=8, threads=3, memory_limit=400, node_limit=11)
    roles = assign_roles(options, False, [SMALL, LARGE, LARGE, LARGE])
    fields = ("search", "beam_width", "threads", "memory_limit", "node_limit")
    assert {place: [getattr(r.options, f) for f in fields] for place, r in roles.items()} == {
        1: ["beam", 8, 8, 300, 9],
        0: ["local", None, 3, 100, 2],
    }


def test_predictions_go_once_to_each_other_worker():
    predictions = Predictions()
    predictions.add("a", np.arange(5))
    assert [len(predictions.news_for(worker)) for worker in "abb"] == [0, 1, 0]
