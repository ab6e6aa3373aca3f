"""Hooks that never return, crash or draw random numbers, and models without stages."""

import os
import random
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hcp
from hcp.checking import checker
from hcp.model.running.watchdog import Watchdog
from hcp.search import supervision

# One model for all, so that it is compiled once. `fault` says which hook goes wrong.
MODEL = """
import random, time
from typing import NamedTuple
import numpy as np
import hcp

SENSE = "max"
CHECK_INDICES = False
(INITIAL, IS_VALID, TRANSITION, IS_DEAD_END, BOUND, NOISY, BUILD, PREPARE, IMPROVE, REFINE,
 CHECK, SLEEP, JIT, CRASH) = range(1, 15)

class Data(NamedTuple):
    size: int
    fault: int = 0
    step: int = 2
    least: int = 0

class State(hcp.State):
    taken: int

class Tables(NamedTuple):
    cells: np.ndarray

def spin(data, fault):
    odd = 1
    while data.fault == fault and odd != 0:
        odd = (odd * 3 + data.step) % 1024
    return odd - 1

spin_compiled = hcp.jit(spin)

def build(instance):
    spin(instance, BUILD)
    return instance

def stages(data): return data.size
def actions(data): return 2
def initial(data, state): state.taken = spin(data, INITIAL)
def is_valid(data, state, action): return spin(data, IS_VALID) == 0

def transition(data, state, action):
    state.taken += action + spin(data, TRANSITION)
    return action

def is_dead_end(data, state):
    return state.stage == data.size and state.taken + spin(data, IS_DEAD_END) < data.least

def prepare(data):
    time.sleep(10**6 * (data.fault == SLEEP))
    if data.fault == JIT:
        spin_compiled(data, JIT)
    return Tables(np.full(1, spin(data, PREPARE)))

def bound(data, tables, state):
    return 2 * data.size + spin(data, BOUND) + tables.cells[2**57 * (data.fault == CRASH)]

def improve(data, tables, actions):
    spin(data, IMPROVE)

def refine(data, tables, search):
    yield spin(data, REFINE)

def check(instance, solution):
    if sum(solution) + spin(instance, CHECK) < instance.least:
        raise hcp.Violation("too few")
    return sum(solution)

def noisy(data, state, action): return spin(data, NOISY) + np.random.random() + random.random()
def notes(instance): return [f"{random.random()} {np.random.random()}"]
GUIDES = {"noisy": noisy}
"""
FAULTS = (
    "none initial is_valid transition is_dead_end bound noisy build prepare improve refine check "
    "sleep jit crash"
)
SEARCHES = ("beam", "bab", "ilds", "rbs", "greedy")


def faulty(hook):
    return {"size": 90, "fault": FAULTS.split().index(hook)}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("supervision") / "taking.py"
    path.write_text(MODEL)
    return path


@pytest.fixture
def at_the_first_stall(monkeypatch):
    """Acts once a hook is spinning, so that no test races a time limit."""

    def arrange(act):
        look = Watchdog._look

        def looking(watchdog, elapsed):
            look(watchdog, elapsed)
            if watchdog._age >= 0.5 and not watchdog._has_cut:
                act(watchdog)

        monkeypatch.setattr(Watchdog, "_look", looking)

    return arrange


@pytest.fixture
def time_runs_out(at_the_first_stall):
    at_the_first_stall(lambda watchdog: setattr(watchdog, "_allowed", -supervision.LAST_GRACE))


@pytest.fixture
def ctrl_c(at_the_first_stall):
    presses = [signal.SIGINT]
    at_the_first_stall(lambda _: presses and os.kill(os.getpid(), presses.pop()))


def is_named(hook, message):
    return "taking.py, line " in message and f": {hook} had not returned" in message


@pytest.mark.usefixtures("time_runs_out")
@pytest.mark.parametrize(
    ("hook", "search"),
    [
        ("is_valid", "ilds"),
        ("is_dead_end", "beam"),
        ("bound", "rbs"),
        ("noisy", "greedy"),
        ("improve", "bab"),
        ("refine", "bab"),
        ("jit", "beam"),
        ("sleep", "beam"),
    ],
)
def test_an_endless_hook_is_ended_and_named_and_nothing_is_claimed(model, hook, search):
    result = hcp.solve(model, faulty(hook), search=search, guide="noisy")
    assert result.status == ("unknown" if result.solution is None else "feasible")
    assert result.stop_reason == "time_limit"
    assert result.bound is None or result.bound >= 90
    assert is_named("prepare" if hook in ("jit", "sleep") else hook, result.notes[-1])
    assert hcp.solve(model, {"size": 3}, search=search).status in ("optimal", "feasible")


@pytest.mark.parametrize("hook", ["initial", "build"])
def test_the_time_limit_ends_a_hook_in_any_thread(model, hook, monkeypatch):
    monkeypatch.setattr(supervision, "GRACE", 0.5)
    with ThreadPoolExecutor() as pool:
        # No search starts without time, but a given solution is replayed.
        result = pool.submit(hcp.solve, model, faulty(hook), time_limit=0, start=[0] * 90).result()
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
    assert is_named(hook, result.notes[-1])


@pytest.mark.usefixtures("time_runs_out")
def test_an_answer_that_cannot_be_checked_is_an_error(model):
    with pytest.raises(hcp.ModelError) as error:
        hcp.solve(model, faulty("check"))
    assert is_named("check", str(error.value))


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("hook", ["transition", "improve"])
def test_ctrl_c_ends_a_search_in_an_endless_hook(model, hook):
    result = hcp.solve(model, faulty(hook), search="bab")
    assert result.stop_reason == "interrupted"
    assert is_named(hook, result.notes[-1])


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_ends_a_check_and_names_the_hook(model, cli, saved):
    done = cli("check", model, saved('{"size": 2, "fault": 3}', "spins.json"))
    assert done.code == 130
    assert is_named("transition", done.err)


def test_a_check_gives_up_on_an_endless_hook(model, monkeypatch):
    monkeypatch.setattr(checker, "_PATIENCE_IF_GIVEN", 0.5)
    with pytest.raises(hcp.ModelError, match="is_valid had not returned"):
        hcp.check(model, faulty("is_valid"))


# Each collection in the looking thread lets the watched one return from its calls.
LOOKS_WHILE_COLLECTING = """
import gc, sys, threading, time
from concurrent.futures import ThreadPoolExecutor
from hcp.model.running.watchdog import Watchdog

def deep(depth, *padding):
    return deep(depth - 1, *padding) if depth else time.sleep(0)

def look():
    return {watchdog._running_hook() for _ in range(1000)}

def let_the_other_run(phase, _):
    if threading.current_thread() is not threading.main_thread():
        time.sleep(1e-4)

sys.setswitchinterval(1e-4)
with Watchdog() as watchdog, ThreadPoolExecutor() as pool:
    gc.callbacks.append(let_the_other_run)
    gc.set_threshold(1, 10**6)
    seen = pool.submit(look)
    while not seen.done():
        deep(30), deep(500, 1, 2, 3)
print(seen.result(), gc.isenabled())
"""


def test_a_garbage_collection_does_not_derail_the_watchdog():
    command = [sys.executable, "-c", LOOKS_WHILE_COLLECTING]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "{(None, None, False)} True\n", "")


def test_a_crash_names_the_models_line(model, saved):
    command = [sys.executable, "-m", "hcp", "solve", model]
    file = saved('{"size": 2, "fault": 14}', "crash.json")
    done = subprocess.run([*command, file, file], capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert "taking.py, line " in line
    assert "IndexError" in line


def test_the_seed_reaches_compiled_and_python_hooks_and_spares_the_caller(model):
    def draws():
        return random.random(), np.random.random()

    def solve(seed, drawn):
        options = {"search": "greedy", "guide": "noisy", "seed": seed}
        return hcp.solve(
            model, {"size": 60}, on_solution=lambda _: drawn.append(draws()), **options
        )

    random.seed(1), np.random.seed(1)
    expected = [draws() for _ in range(4)]
    random.seed(1), np.random.seed(1)
    drawn = []
    first, again, other = solve(5, drawn), solve(5, drawn), solve(2**40 + 5, drawn)
    assert (first.solution, first.notes) == (again.solution, again.notes)
    assert first.solution != other.solution
    assert first.notes != other.notes
    assert [*drawn, draws()] == expected


@pytest.mark.parametrize("search", SEARCHES)
def test_without_stages_the_end_condition_decides(model, search):
    met, unmet = (hcp.solve(model, {"size": 0, "least": n}, search=search) for n in (0, 1))
    assert (met.status, met.objective, met.solution) == ("optimal", 0, [])
    assert (unmet.status, unmet.solution) == ("infeasible", None)


@pytest.mark.parametrize("search", SEARCHES[1:])
def test_without_stages_side_constraints_count(model, search):
    rules = ("sum(x) <= 0", "sum(x) >= 1")
    results = [hcp.solve(model, {"size": 0}, search=search, constraints=rule) for rule in rules]
    assert [result.status for result in results] == ["optimal", "infeasible"]


def test_without_stages_verify_and_check_heed_the_end_condition(model, saved, cli):
    unchecked = saved(MODEL.replace("def check(", "def unused("), "unchecked.py")
    files = saved('{"size": 0, "least": 1}', "empty.json"), saved("[]", "nothing.json")
    done = cli("verify", unchecked, *files)
    assert done.code == 3
    assert "dead end" in done.out + done.err
    lax = saved(MODEL.replace('raise hcp.Violation("too few")', "pass"), "lax.py")
    assert "the model has none" in hcp.check(lax, files[0]).mistake.message
