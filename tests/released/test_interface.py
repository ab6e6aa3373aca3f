"""A program written against a release keeps working. The interface may only grow."""

import importlib.util
import subprocess
import sys

import numpy as np
import pytest

import hcp
from hcp.problems import load_model
from hcp.training.settings import Settings
from tests.released import surface

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def test_every_name_is_there(record):
    assert set(record["names"]) <= set(hcp.__all__)
    assert all(getattr(hcp, name) is not None for name in record["names"])
    assert issubclass(hcp.ModelError, hcp.InputError)


def test_functions_take_the_same_arguments(record):
    for name, old in record["functions"].items():
        new = surface.parameters(getattr(hcp, name))
        by_position = [each for each in old if each[1] in POSITIONAL]
        assert new[: len(by_position)] == by_position, name
        assert [each for each in old if each not in new] == [], name
        added = [each for each in new if each not in old and not each[1].startswith("VAR_")]
        assert not any("_empty" in default for _, _, default in added), name


def test_results_and_instances_keep_their_members(record):
    for name, members in record["classes"].items():
        assert set(members) <= set(surface.members(getattr(hcp, name))), name
    for name, members in surface.instances().items():
        assert set(record["instances"][name]) <= set(members), name


def test_commands_keep_their_flags(record):
    now = surface.flags()
    for command, flags in record["flags"].items():
        assert flags.items() <= now[command].items(), command


def test_problems_keep_their_settings_and_guides(record):
    for problem, names in record["settings"].items():
        assert set(names) <= set(surface.settings(problem)), problem
        assert set(record["guides"][problem]) <= set(load_model(problem).guides), problem


def test_training_keeps_its_parameters(record):
    assert set(record["training"]) <= set(Settings.model_fields)


def test_the_documented_environment_runs_an_episode():
    from hcp.training.env import DiveEnv

    model = load_model("tsptw")
    env = DiveEnv(model, [model.build(model.generate(5, 1))], dives=2)
    observation, _ = env.reset()
    for _ in range(4):
        observation, _, ended, _, _ = env.step(np.argmax(observation["action_mask"], axis=1))
    assert ended.all()


def test_the_documented_modules_run_as_programs():
    done = subprocess.run([sys.executable, "-m", "hcp", "--version"], capture_output=True)
    assert done.stdout.startswith(b"hcp ")
    assert importlib.util.find_spec("hcp.cluster.__main__")


@pytest.mark.parametrize(
    ("model", "file", "optimum"),
    [
        ("knapsack.py", "knapsack.json", 81),
        ("tardiness.py", "tardiness.json", 803),
        ("sop.py", "assembly.sop", 267),
    ],
)
def test_the_example_models_give_their_optima(release, model, file, optimum):
    examples = release / "examples"
    result = hcp.solve(examples / model, examples / "data" / file)
    assert (result.status, result.objective, result.notes) == ("optimal", optimum, ())
    assert hcp.verify(examples / model, examples / "data" / file, result.solution) == optimum


@pytest.mark.parametrize(
    ("problem", "file", "optimum"),
    [
        ("tsptw", "deliveries.csv", 184.978142491),
        ("tsptw", "tour.txt", 314),
        ("portfolio", "assets.csv", 184.62430636786954),
    ],
)
def test_the_example_files_give_their_optima(release, problem, file, optimum):
    result = hcp.solve(problem, release / "examples/data" / file)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-7))
