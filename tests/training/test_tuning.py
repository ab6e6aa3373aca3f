import shutil
import signal
from itertools import accumulate
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

import hcp
from hcp.policy.file import read_policy
from hcp.training import sweep_progress
from hcp.training.sweep_file import read_sweep
from tests.thoroughness import only_if_thorough

TRAINING = """
problem = "battery.py"
[train]
algorithm = "ppo"
size = 6
steps = 8000
batch_steps = 400
minibatch = 100
validation_instances = 4
validations = 5
[space]
"""
SEARCHING = """
problem = "portfolio"
trials = 3
[train]
size = 10
validation_instances = 3
[solve]
guide = "ppo"
search = "rbs"
node_limit = 50
[space]
temperature = { low = 0.1, high = 100.0, log = true }
luby_scale = [1, 8]
"""


def sweep_file(folder, text):
    shutil.copy(Path(__file__).with_name("battery.py"), folder)
    (folder / "sweep.toml").write_text(text)
    return folder / "sweep.toml"


def plotted(out, trial, name):
    events = EventAccumulator(str(out / "tensorboard" / trial)).Reload()
    return {event.step: event.value for event in events.Scalars(f"ray/tune/{name}")}


def assert_plots_follow_the_curve(out, trial):
    curve = pq.read_table(out / "trials" / trial / "curve.parquet").to_pydict()
    for name, values in (
        ("score", curve["score"]),
        ("best_score", accumulate(curve["score"], min)),
    ):
        expected = dict(zip(curve["steps"], values, strict=True))
        assert plotted(out, trial, name) == pytest.approx(expected)


def test_a_setback_is_plotted_but_not_held_against_the_trial(tmp_path):
    class Trial:
        local_path = str(tmp_path / "tensorboard" / "one")

        def init_local_path(self):
            pass

    logger, trial, curve = sweep_progress.Curves(), Trial(), []
    for steps, score, is_best in [(100, 0.5, True), (200, 0.25, True), (300, 0.75, False)]:
        curve.append(
            {"score": score, "validation_gap": None, "validation_feasible": 0, "best": is_best}
        )
        report = sweep_progress.scores(curve, {}) | {"steps": steps}
        logger.log_trial_result(0, trial, report)
    trial.evaluated_params = {}
    logger.log_trial_end(trial)
    assert report["score"] == 0.25
    assert plotted(tmp_path, "one", "score") == {100: 0.5, 200: 0.25, 300: 0.75}
    assert plotted(tmp_path, "one", "best_score") == {100: 0.5, 200: 0.25, 300: 0.25}


@only_if_thorough
def test_a_sweep_is_stopped_and_resumed(ray_cluster, tmp_path, monkeypatch):
    text = 'sampler = "grid"' + TRAINING + "learning_rate = [3e-3, 1e-9]"
    sweep, out, reports = sweep_file(tmp_path, text), tmp_path / "out", []

    def interrupt_once(self, trial, result, **info):
        reports.append((trial.trial_id, result["steps"]))
        if len(reports) == 3:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(sweep_progress.Watcher, "on_trial_result", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        hcp.tune(sweep, out, workers=1, quiet=True)
    assert "unfinished" in pq.read_table(out / "trials.parquet")["status"].to_pylist()

    good, bad = pq.read_table(hcp.tune(sweep, out, workers=1, quiet=True)).to_pylist()
    steps = [steps for trial, steps in reports if trial == good["trial"]]
    assert steps == sorted(steps), "the trial went on from its checkpoint"
    assert (good["config/learning_rate"], good["status"], good["best"]) == (3e-3, "finished", True)
    assert (bad["status"], bad["best"]) == ("stopped early", False)
    assert_plots_follow_the_curve(out, bad["trial"])
    instance = {"length": 6, "pay": [1, 0, 5, 6]}
    assert (
        hcp.solve(tmp_path / "battery.py", instance, search="greedy", guide=str(out)).objective
        == 15
    )

    sweep.write_text(text.replace("1e-9", "1e-8"))
    with pytest.raises(hcp.InputError, match="differs in space"):
        hcp.tune(sweep, out)


@only_if_thorough
def test_a_failed_optuna_trial_is_retried_under_its_name(ray_cluster, tmp_path):
    text = "trials = 1" + TRAINING.replace("8000", "2000")
    sweep = sweep_file(tmp_path, text + "learning_rate = { low = 0.1, high = 0.3 }")
    out = tmp_path / "out"
    out.mkdir()
    (out / "trials").write_text("in the way of its checkpoint")
    with pytest.raises(hcp.InputError, match="every trial failed"):
        hcp.tune(sweep, out, workers=1, quiet=True)
    (failed,) = pq.read_table(out / "trials.parquet").to_pylist()
    assert failed["status"] == "error"

    (out / "trials").unlink()
    (row,) = pq.read_table(hcp.tune(sweep, out, workers=1, quiet=True)).to_pylist()
    assert (row["trial"], row["status"], row["error"]) == (failed["trial"], "finished", None)
    assert row["config/learning_rate"] == failed["config/learning_rate"]
    assert_plots_follow_the_curve(out, row["trial"])


def test_optuna_sweeps_search_settings_of_a_given_policy(ray_cluster, tmp_path):
    table = hcp.tune(sweep_file(tmp_path, SEARCHING), tmp_path / "out", workers=1, quiet=True)
    rows = pq.read_table(table).to_pylist()
    (best,) = [row for row in rows if row["best"]]
    assert len({row["config/temperature"] for row in rows}) == 3
    assert best["score"] == min(row["score"] for row in rows)
    assert read_policy(tmp_path / "out").temperature == best["config/temperature"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TRAINING, "space: dictionary should have at least 1 item"),
        (TRAINING + "speed = [1]", "space.speed: this is not a training parameter"),
        (TRAINING + "hidden = [8, 0]", "hidden: input should be greater"),
        (TRAINING + "hidden = 8", "space.hidden: expected a list"),
        (TRAINING + "clip = { low = 2, high = 1 }", "low must be below high"),
        (TRAINING + "validations = [2, 3]", "same for all trials"),
        (TRAINING + "luby_scale = [2, 3]", "a dive does not use it"),
        (TRAINING + "encoder = ['none', 'graph']", "needs ITEM_FEATURES"),
        ('sampler = "grid"' + TRAINING + "clip = { low = 1, high = 2 }", "expected a list"),
        ("colour = 1" + TRAINING + "hidden = [8]", "colour: there is no such option"),
        (SEARCHING.replace("node_limit = 50", ""), "give a node_limit"),
        ("problem = ", "Invalid value"),
    ],
)
def test_a_bad_sweep_is_refused_before_anything_starts(tmp_path, text, cause):
    with pytest.raises(hcp.InputError, match=f"sweep.toml.*{cause}"):
        hcp.tune(sweep_file(tmp_path, text), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parents[2] / "benchmarks/sweeps").glob("*.toml"))
)
def test_every_value_of_a_shipped_sweep_is_valid(path):
    sweep = read_sweep(path)
    model = hcp.problems.load_model(sweep.problem)
    assert all(sweep.training(model, point).algorithm for point in sweep.extremes())
