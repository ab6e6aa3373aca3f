"""A model with every kind of field and hook behaves the same compiled and in plain Python."""

import pickle
import subprocess
import sys
from itertools import product

import numpy as np
import pytest

import hcp
from hcp.model.running.interpreted import Interpreter
from hcp.model.running.kernel import Kernel
from hcp.problems import load_model
from tests.thoroughness import sample

TRIP = """
from typing import NamedTuple
import numpy as np
import hcp

SENSE = "max"

class Tank(NamedTuple):
    size: float
    refill: np.ndarray

class Data(NamedTuple):
    prize: np.ndarray
    sight: np.ndarray
    tank: Tank
    double: bool

class State(hcp.State):
    seen: hcp.Set
    rested: bool
    fuel: hcp.More[float]
    before: hcp.Set
    count: int

def stages(data): return len(data.prize)
def actions(data): return 3
def set_size(data): return 200
def initial(data, state): state.fuel = data.tank.size
def is_valid(data, state, action): return state.fuel >= action
def is_dead_end(data, state): return state.count > 40

def transition(data, state, action):
    sight = data.sight[state.stage, action]
    reward = data.prize[state.stage, action] * (2 if data.double and state.rested else 1)
    if sight in state.before or not state.seen:
        reward -= 0.25 * len(state.seen)
    state.before = state.seen
    state.seen.discard(sight + 64)
    state.seen.add(sight)
    if len(state.seen) > 2:
        state.seen.clear()
    state.count = state.seen.word(1) < 0
    for member in state.seen:
        state.count += member % 23
    state.rested = action == 0
    state.fuel = min(data.tank.size, state.fuel - action + data.tank.refill[state.stage])
    return reward

def bound(data, tables, state):
    return 2 * np.abs(data.prize[state.stage:]).sum()

def refine(data, tables, search):
    assert not search.offer([7] * len(data.prize)) and not search.offer([])
    yield 1

def improve(data, tables, actions):
    return actions[::-1]
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "trip.py"
    path.write_text(TRIP)
    return load_model(path)


def random_data(model, seed, stages):
    rng = np.random.default_rng(seed)
    tank = model.module.Tank(2.5, rng.choice([0, 0.5, 1], stages))
    sights = rng.choice([0, 63, 64, 127, 199], (3, stages)).T  # not contiguous
    return model.module.Data(rng.normal(size=(stages, 3)), sights, tank, bool(seed % 2))


def test_compiled_and_plain_steps_agree(model):
    for seed in range(40):
        data, rng = random_data(model, seed, 30), np.random.default_rng(seed)
        kernel, plain = Kernel(model, data), Interpreter(model, data)
        words, state, total = kernel.initial(), plain.initial(), 0
        for _ in range(30):
            assert kernel.plain(words) == state
            assert kernel.total(words) == pytest.approx(total)
            steps = {a: plain.step(state, a) for a in range(3) if plain.is_valid(state, a)}
            actions, children, _ = kernel.expand(words)
            assert list(actions) == [a for a in steps if not plain.call("is_dead_end", steps[a][0])]
            chosen = rng.integers(len(actions))
            words, (state, reward) = children[chosen], steps[actions[chosen]]
            total += reward


def test_float_rewards_merging_on_more_and_untrusted_improvements_stay_exact(model):
    for seed in sample(range(40)):
        data = random_data(model, seed, seed % 7)
        totals = []
        for actions in product(range(3), repeat=len(data.prize)):
            try:
                totals.append(model.check(data, actions))
            except hcp.Violation:
                continue
        for search, pruning in product(["bab", "ilds", "rbs", "beam"], ["dominance", "full"]):
            result = hcp.solve(model.path, data, search=search, pruning=pruning, guide="random")
            assert (result.status, result.checked) == ("optimal", True)
            assert result.objective == pytest.approx(max(totals))


def test_a_reward_that_is_not_finite_is_an_error(model):
    data = random_data(model, 1, 3)
    data.prize[1, 1] = np.nan
    kernel = Kernel(model, data)
    with pytest.raises(hcp.ModelError, match=r"not a finite number, at State\(stage=1"):
        kernel.expand(kernel.step(kernel.initial(), 0))


def test_a_member_beyond_a_sets_size_is_an_error(model):
    data = random_data(model, 1, 3)
    data.sight[2] = 200
    with pytest.raises(
        hcp.ModelError, match=r"trip.py, line \d+: IndexError: a set holds 0 to 199"
    ):
        hcp.solve(model.path, data)


def test_a_model_travels_without_its_file(tmp_path):
    (tmp_path / "limits.py").write_text("LIMIT = 7")
    (tmp_path / "trip.py").write_text(TRIP + "import limits\n")
    model = load_model(tmp_path / "trip.py")
    parcel = pickle.dumps((model.module.Data(np.zeros(3), 0, 0, True), model))
    for file in tmp_path.glob("*.py"):
        file.unlink()
    script = """
import pickle, sys
data, model = pickle.load(sys.stdin.buffer)
print(model.module.limits.LIMIT, model.sizes(data))
"""
    run = subprocess.run(
        [sys.executable, "-c", script], input=parcel, capture_output=True, check=True
    )
    assert run.stdout.decode().strip() == "7 (3, 3, 200)"


def test_totals_that_would_overflow_are_refused():
    data = {"weight": [1] * 4, "value": [2**60] * 4, "capacity": 4}
    with pytest.raises(hcp.ModelError, match=r"add up to 2\*\*61"):
        hcp.solve("examples/knapsack.py", data)
