"""Whole solves of models that Numba, left to itself, would get wrong or run stale."""

import gc
import subprocess
import sys

import numpy as np
import pytest

import hcp
from hcp.problems import load_model

SHOP = """from typing import NamedTuple
import numpy as np
import hcp
SENSE = "max"
class Data(NamedTuple):
    price: np.ndarray
    amount: np.ndarray
class State(hcp.State):
    bought: int
    trace: int
    mine: hcp.Set
    yours: hcp.Set
def stages(data): return len(data.price)
def actions(data): return 2
def initial(data, state): pass
def is_valid(data, state, action): return state.bought + action <= 2
{helpers}
def transition(data, state, action):
    state.bought += action
    price, amount = data.price[state.stage], data.amount[state.stage]
    {last}
"""
GOODS = {"price": [5, 9, 4], "amount": [2, 1, 3]}


def shop(folder, last="return action * price * amount", helpers=""):
    (folder / "shop.py").write_text(SHOP.format(helpers=helpers, last=last))
    return folder / "shop.py"


def proved(model, instance=GOODS):
    result = hcp.solve(model, instance)
    assert (result.status, result.checked) == ("optimal", True), result.notes
    return result.objective


def test_narrow_arrays_count_as_wide_ones(tmp_path):
    helpers = "FEES = np.array([70_000], np.int32)"
    path = shop(tmp_path, "return action * (price - amount) * (FEES[0] * FEES[0])", helpers)
    data = load_model(path).module.Data
    for kind in (np.int8, np.uint16, np.int32, np.uint64):
        goods = data(np.array([100, 1, 7], kind), np.array([3, 50, 9], kind))
        assert proved(path, goods) == 97 * 70_000**2
    goods = data(np.array([2**24, 0, 0], np.float32), np.array([-1, 1, 1], np.float32))
    assert proved(path, goods) == (2**24 + 1) * 70_000**2


def test_an_overflow_in_a_search_names_the_line_of_its_helper(tmp_path):
    path = shop(
        tmp_path, "return action * (cost(price, amount) > 9)", "def cost(a, b): return a * b"
    )
    assert proved(path) == 2
    with pytest.raises(hcp.ModelError, match=r"line 17: an integer overflows.*stage=1"):
        hcp.solve(path, {"price": [1, 2**32], "amount": [1, 2**32]})


def test_hashes_wrap_on_purpose_even_in_a_warm_process_without_numba(tmp_path):
    last = "state.trace = state.trace * 1_000_003 + 2**62 + action; return action * int(price)"
    helpers = (
        "def bound(data, tables, state): return 400 + (state.stage * 0x5851F42D4C957F2D >> 56)\n"
        "def is_dead_end(data, state): return state.trace & 3 > 3"
    )
    path, goods = shop(tmp_path, last, helpers), {"price": [5, 9, 4, 1], "amount": [1] * 4}
    assert proved(path, goods) == 14
    script = f"import hcp, sys; hcp.solve({str(path)!r}, {goods}); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_difference_that_no_rule_covers_is_found_on_first_and_later_instances(tmp_path):
    path = shop(tmp_path, "return int((price > 0) + (amount > 0))")  # NumPy's True + True is True
    difference, reported = r"line 18: the reward.* 2 in compiled code, but 1 in", []
    with pytest.raises(hcp.ModelError, match=difference):
        hcp.solve(path, GOODS, on_solution=reported.append)
    assert not reported
    assert proved(path, GOODS | {"amount": [0, 0, 0]}) == 3
    with pytest.raises(hcp.ModelError, match=difference):
        hcp.solve(path, GOODS)


def test_no_finalizer_runs_where_the_comparison_could_cut_it_short(tmp_path):
    path = shop(tmp_path, "return int((price > 0) + (amount > 0))")
    goods, tracers, thresholds = GOODS | {"amount": [0, 0, 0]}, set(), gc.get_threshold()
    assert proved(path, goods) == 3
    gc.callbacks.append(lambda *_: tracers.add(sys.gettrace()))
    gc.set_threshold(1, 10**9)
    try:
        assert proved(path, goods) == 3
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.pop()
    assert tracers == {sys.gettrace()}
    assert gc.isenabled()


def test_a_loop_that_ends_only_in_64_bits_does_not_hold_up_the_comparison(tmp_path):
    helpers = """def set_size(data): return 64
def bound(data, tables, state):
    bits, count = state.mine.word(0), 0
    while bits:
        bits, count = bits & (bits - 1), count + 1
    return 100 * count + 100"""
    assert proved(shop(tmp_path, "state.mine.add(63); return action * price", helpers)) == 14


def test_a_set_held_across_a_helper_that_assigns_it_is_refused(tmp_path):
    last = "old = state.mine; take(state); state.yours = old; return 0"
    path = shop(tmp_path, last, "def take(state): state.mine = state.yours")
    with pytest.raises(hcp.ModelError, match=r"line 21: .* assigns State.mine while a set"):
        hcp.solve(path, GOODS)


def test_globals_that_change_between_solves_are_read_anew(tmp_path):
    (tmp_path / "rules.py").write_text("BONUS = 100")
    helpers = """import rules
RATE = np.array([1])
def bonus(source): return source.BONUS
def extra(source=rules): return bonus(source)
@hcp.jit
def rate(): return RATE[0]
def build(instance): return instance._replace(amount=instance.amount * rate())"""
    path = shop(tmp_path, "return action * (amount + RATE[0] + extra())", helpers)
    assert proved(path) == 5 + 2 + 200
    load_model(path).module.RATE[0] = 10
    assert proved(path) == 50 + 20 + 200
    (tmp_path / "rules.py").write_text("BONUS = 300")
    assert proved(path) == 5 + 2 + 600
