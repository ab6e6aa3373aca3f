import shutil
import signal
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

import hcp
from hcp.cli.app import run
from hcp.policy.file import read_policy
from hcp.storage.location import Location
from hcp.training.folder import claimed
from hcp.training.trainer import Trainer
from tests.stages.walks import HERE, random_orders
from tests.thoroughness import IS_THOROUGH, only_if_thorough

BATTERY = Path(__file__).with_name("battery.py")
SMALL = {"batch_steps": 400, "minibatch": 100, "validation_instances": 4, "validations": 4}

# Such returns count the dead ends of later exploration, so these must weigh less.
WHOLE_EPISODES = {"n_step": "episode", "dueling": False, "dead_end_penalty": 3, "exploration": 0.3}
WHOLE_EPISODES |= {"view": False}


def train(out, problem=BATTERY, algorithm="ppo", **changes):
    parameters = SMALL | {"size": 6, "steps": 1600, "workers": 0, "quiet": True} | changes
    return hcp.train(problem, algorithm, out, **parameters)


@pytest.mark.parametrize(
    ("algorithm", "changes"),
    [
        ("ppo", {"workers": 2 if IS_THOROUGH else 0}),
        ("dqn", {"n_step": 2, "size": "4,6,12"}),
        pytest.param("dqn", WHOLE_EPISODES, marks=only_if_thorough),
    ],
)
def test_training_reaches_the_known_best_policy(ray_cluster, tmp_path, algorithm, changes):
    """The environment raises on an illegal action, and the learner on a gradient that is NaN."""
    policy = train(tmp_path, algorithm=algorithm, steps=12_000, **{"size": "4,6"} | changes)
    unseen = {"length": 10, "pay": [10, 0, 50, 60]}
    result = hcp.solve(BATTERY, unseen, search="greedy", pruning="basic", guide=str(policy))
    assert result.solution == [1, 2] * 5

    record, curve = read_policy(policy).record, pq.read_table(tmp_path / "curve.parquet")
    assert record["validation"]["score"] == min(curve["score"].to_pylist()) == 0
    assert record["steps"] >= 12_000 and record["cpu_seconds"] > 0
    assert record["settings"]["size"][:2] == [4, 6] and record["seed"] == 0
    log = EventAccumulator(str(tmp_path / "tensorboard")).Reload()
    assert len(log.Scalars("validation/feasible")) == len(curve)
    losses = log.Scalars("training/qf_loss" if algorithm == "dqn" else "training/policy_loss")
    assert np.isfinite([event.value for event in losses]).all()


def test_a_run_ends_by_comparing_its_policy_with_none(ray_cluster, tmp_path, capsys):
    """The plain beam leaves the dearest jobs for last, and a little training mends that."""
    setups = Path(__file__).parents[2] / "benchmarks" / "plain" / "setups.py"
    brief = {"validations": 1, "reference_nodes": 2000, "validation_nodes": 100, "quiet": False}
    path = train(tmp_path, setups, size=25, steps=8000, **brief)
    found = path.comparison
    assert found == read_policy(path).record["comparison"]
    assert (found["search"], found["instances"], found["better"]) == ("beam", 4, 4)
    assert found["score"] < found["score_without"] / 2
    assert "The policy helps: --search beam" in capsys.readouterr().err.splitlines()[-1]


def test_an_interrupted_run_resumes_to_the_same_weights(ray_cluster, tmp_path, monkeypatch):
    def final_weights(name):
        return hcp.policy.file.unpack((tmp_path / name / "checkpoint.safetensors").read_bytes())[0]

    def interrupted_once(trainer, step=Trainer._train_on_a_batch):
        step(trainer)
        if trainer.tally.batches == 2:
            signal.raise_signal(signal.SIGINT)

    train(tmp_path / "whole")
    train(tmp_path / "other", seed=1)
    monkeypatch.setattr(Trainer, "_train_on_a_batch", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        train(tmp_path / "parts")
    assert read_policy(tmp_path / "parts").record["steps"] < 1600
    train(tmp_path / "parts")
    whole, parts, other = map(final_weights, ("whole", "parts", "other"))
    name = "scorer.layers.0.weight"
    assert (whole[name] == parts[name]).all() and (whole[name] != other[name]).any()


def test_a_folder_is_continued_but_never_overwritten(ray_cluster, tmp_path):
    written = train(tmp_path).read_bytes()
    assert train(tmp_path).read_bytes() == written
    with pytest.raises(hcp.InputError, match=r"differs in seed \(0, not 3\)"):
        train(tmp_path, seed=3)
    with claimed(Location(tmp_path)), pytest.raises(hcp.InputError, match="another run is writing"):
        train(tmp_path)
    assert read_policy(train(tmp_path, steps=2400)).record["steps"] >= 2400
    (tmp_path / "checkpoint.safetensors").unlink()
    with pytest.raises(hcp.InputError, match="holds a policy already"):
        train(tmp_path)


def test_minutes_end_a_run_on_the_users_own_instances(ray_cluster, tmp_path):
    (tmp_path / "past").mkdir()
    for length in range(1, 11):
        (tmp_path / f"past/{length}.json").write_text(f'{{"length": {length}, "pay": [1,0,5,6]}}')
    path = train(tmp_path / "out", instances=tmp_path / "past", steps=None, minutes=0.005)
    record = read_policy(path).record
    assert (record["own_instances"], record["validation"]["instances"]) == (8, 2)
    assert record["seconds"] >= 0.3


@pytest.mark.parametrize(
    ("problem", "algorithm", "changes"),
    [
        ("tsptw", "dqn", {"preset": "paper", "batch_steps": 8}),
        ("portfolio", "ppo", {"preset": "paper"}),
        ("tsptw", "ppo", {"encoder": "graph"}),
        ("portfolio", "dqn", {"encoder": "set"}),
    ],
)
def test_encoders_train_and_guide_every_search(ray_cluster, tmp_path, problem, algorithm, changes):
    tiny = {
        "size": "5,7",
        "steps": 30,
        "batch_steps": 60,
        "validation_instances": 2,
        "minibatch": 16,
    }
    guide = str(train(tmp_path, problem, algorithm, **tiny | changes, settings=_wide(problem)))
    instance = hcp.problems.load_model(problem).generate(8, 500, _wide(problem))
    optimum = hcp.solve(problem, instance, search="bab", pruning="basic").objective
    for search in ("bab", "ilds", "rbs"):
        result = hcp.solve(problem, instance, search=search, pruning="basic", guide=guide)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
        assert result.cache_lookups > 0


def _wide(problem):
    return {"width": 400} if problem == "tsptw" else {}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--algorithm sac", "algorithm: input should be 'dqn' or 'ppo'"),
        ("--algorithm ppo --minutes 0", "minutes"),
        ("--algorithm ppo --minutes nan", "minutes"),
        ("--algorithm ppo --size 4,x", "size"),
        ("--algorithm ppo --workers -1", "workers"),
        ("--algorithm ppo --param speed=3", "no training parameter 'speed'"),
        ("--algorithm ppo --param reencode=true", "needs an encoder"),
        ("--algorithm ppo --param encoder=graph", "needs ITEM_FEATURES"),
        ("--algorithm ppo --preset paper", "needs STATE_FEATURES"),
        ("--algorithm ppo --set colour=red", "no setting 'colour'"),
        ("--algorithm ppo --instances missing", "No such file"),
        ("--algorithm ppo --instances .", "battery.py"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(
    tmp_path, monkeypatch, capsys, arguments, cause
):
    monkeypatch.chdir(tmp_path)
    shutil.copy(BATTERY, tmp_path)
    assert run(["train", "battery.py", "--out", "out", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not (tmp_path / "out").exists()


def test_a_run_in_an_object_store_resumes_and_guides(ray_cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = f"fsspec+memory://{tmp_path.name}"
    assert train(out, steps=400) == f"{out}/policy.safetensors"
    curve = Location(out) / "curve.parquet"
    before = pq.read_table(curve.open())["seconds"].to_pylist()
    train(out, steps=800)
    after = pq.read_table(curve.open())["seconds"].to_pylist()
    assert after[: len(before)] == before != after
    assert (Location(out) / "tensorboard").children()
    instance = hcp.generate(BATTERY, 6)
    assert hcp.solve(BATTERY, instance, search="greedy", guide=out).nodes > 0
    assert not list(tmp_path.iterdir())


def test_a_maximin_model_that_ends_early_trains_and_guides_a_proof(ray_cluster, tmp_path):
    policy = train(tmp_path, HERE / "orders.py", steps=400, validations=1)
    for data, solutions in map(random_orders, range(8)):
        result = hcp.solve(HERE / "orders.py", data, guide=policy)
        assert result.objective == max(solutions.values(), default=None)
