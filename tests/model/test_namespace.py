"""A model in a notebook's cells, or in an imported module."""

import importlib
import pickle
import subprocess
import sys

import pytest
from jupyter_client.manager import KernelManager

import hcp
from hcp.problems import load_model
from tests.thoroughness import only_if_thorough

CELL = """
from __future__ import annotations
from typing import NamedTuple
import numpy as np, hcp

SENSE, ITEMS, SPARE = "max", "stages", 0
class Data(NamedTuple):
    weight: np.ndarray
    value: np.ndarray
    capacity: int
class State(hcp.State):
    load: hcp.Less[int]
def stages(data): return len(data.weight) if data.weight.min() >= 0 else 0
def actions(data): return 2
def initial(data, state): pass
def room(data): return data.capacity - SPARE
def is_valid(data, state, take): return state.load + take * data.weight[state.stage] <= room(data)
def transition(data, state, take):
    state.load += take * data.weight[state.stage]
    return take * data.value[state.stage]
def generate(size, seed):
    return Data(*np.random.default_rng(seed).integers(1, 9, (2, size)), 2 * size)
items = Data(np.array([3, 4, 5]), np.array([4, 5, 7]), 9)
"""
# Names of hooks that are not the model's, and a value that cannot be pickled.
CLUTTER = "from hcp import check, read\nnames = open('log', 'w')"


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """Runs a cell in a real kernel, and returns what it printed, or its error."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager = KernelManager(transport="ipc", ip=str(tmp_path / "k"))
    manager.start_kernel(cwd=tmp_path)
    client = manager.client()
    client.start_channels()

    def run(cell):
        printed = []

        def keep(message):
            if message["content"].get("name") == "stdout":
                printed.append(message["content"]["text"])

        reply = client.execute_interactive(cell, timeout=300, output_hook=keep)["content"]
        return reply.get("evalue") or "".join(printed).strip()

    client.wait_for_ready(timeout=120)
    yield run
    client.stop_channels()
    manager.shutdown_kernel()


def test_a_notebook_defines_solves_and_redefines(notebook):
    solve = "print(hcp.solve(globals(), items).objective)"
    assert notebook(CELL + CLUTTER) == ""
    assert notebook(solve) == "12"
    assert notebook("def room(data): return data.capacity - 1\n" + solve) == "11"
    error = notebook("def stages(data):\n    return data.missing\n" + solve)
    assert "line 2: AttributeError" in error
    assert "(in `return data.missing`)" in error


@only_if_thorough
def test_a_notebook_trains_on_its_model_as_redefined(notebook):
    assert notebook(CELL + CLUTTER) == ""
    assert notebook("def room(data): return data.capacity - 1") == ""
    brief = "size=6, steps=600, batch_steps=300, validations=1, validation_instances=4, workers=0"
    assert notebook(f"policy = hcp.train(globals(), 'ppo', 'out', quiet=True, {brief})") == ""
    assert (
        notebook("print(hcp.solve(globals(), items, search='bab', guide=policy).objective)") == "11"
    )


@pytest.fixture
def module(tmp_path, monkeypatch):
    (tmp_path / "rucksack.py").write_text(CELL + "def is_deadend(data, state): return False\n")
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("rucksack")
    del sys.modules["rucksack"]


def test_a_module_is_taken_as_it_is_now_and_travels_without_its_file(module):
    result = hcp.solve(module, module.items)
    assert result.objective == 12
    assert "is it meant to be is_dead_end(data, state)?" in result.notes[0]
    assert load_model(module) is load_model(module)
    before = load_model(module)
    module.SPARE = 2
    assert hcp.verify(module, module.items, [1, 1, 0]) == 9
    assert hcp.solve(before, module.items).objective == 12
    with pytest.raises(hcp.Violation):
        hcp.verify(module, module.items, [0, 1, 1])

    model = load_model(module)
    parcel = pickle.dumps((model, model.load(module.items)))
    script = "import hcp, pickle, sys; print(hcp.solve(*pickle.load(sys.stdin.buffer)).objective)"
    done = subprocess.run([sys.executable, "-c", script], input=parcel, capture_output=True)
    assert done.stdout.strip() == b"9", done.stderr


def test_a_built_in_module_is_that_problem():
    assert load_model(importlib.import_module("hcp.problems.tsptw")) is load_model("tsptw")


def test_globals_without_a_model_say_what_is_missing():
    with pytest.raises(hcp.ModelError, match="<notebook>: a model must define SENSE"):
        hcp.solve({"x": 1}, {})
