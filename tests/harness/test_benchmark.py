"""Suites on a real Ray."""

import json
import os
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow.parquet as pq
import pytest
import ray

import hcp
from hcp.harness.benchmark import open_benchmark
from hcp.harness.results.commit import running_commit
from hcp.harness.running.sharing import SharedWork, Task
from hcp.harness.suite.file import Limits
from hcp.harness.suite.methods import Solver
from hcp.policy import inputs
from hcp.policy.architecture import Shape
from hcp.policy.file import Policy
from hcp.problems import load_model
from hcp.search.options import Options
from tests.harness import unruly
from tests.harness.suites import assert_each_once, generated, read_rows, write_suite
from tests.thoroughness import only_if_thorough

pytestmark = pytest.mark.usefixtures("ray_cluster")

FILES = """
time_limit = 1
grace = 2
memory_limit = "50MB"

[[instances]]
name = "files"
problem = "unruly.py"
files = "*.json"

[[methods]]
name = "BaB"
search = "bab"
set = {{ log = "{log}" }}
"""
GUIDED = """
seeds = "1-3"
methods = [
    { name = "alone", search = "bab", guide = "policy" },
    { name = "shares", search = "bab", guide = "policy", share_predictions = true },
]

[[instances]]
name = "wide"
problem = "tsptw"
generate = { size = 8, seeds = 400 }
set = { width = 500 }
"""


def write_files(folder, troubles):
    for index, (name, trouble) in enumerate(troubles.items()):
        (folder / f"{name}.json").write_text(json.dumps({"worth": [1, index], "trouble": trouble}))
    return write_suite(folder, FILES.format(log=folder / "log"))


def test_a_suite_gives_what_solve_gives_and_names_no_machine(cli, tmp_path):
    text = generated(3).replace("unruly.py", "tsptw").replace("size = 6", "size = 12")
    suite = write_suite(tmp_path, text + '[[methods]]\nname = "CP"\nbaseline = "cp-model"')
    answer = cli("bench", suite, "--out", tmp_path / "out", "--workers", 1)
    assert (answer.code, answer.out) == (0, f"{tmp_path}/out/report.html\n")

    rows = read_rows(tmp_path / "out")
    assert [row["method"] for row in rows] == ["BaB", "CP"] * 3
    for row in rows:
        instance = load_model("tsptw").generate(12, int(row["instance"]))
        alone = hcp.solve("tsptw", instance, search="bab")
        assert (row["status"], row["objective"], row["checked"]) == (
            "optimal",
            alone.objective,
            True,
        )
        assert row["method"] == "CP" or row["nodes"] == alone.nodes
        assert (row["host"], row["size"]) == ("node-1", 12)
        assert row["trace_objectives"][-1] == row["objective"]
        assert row["first_seconds"] <= row["best_seconds"] <= row["seconds"]
        assert row["peak_memory"] > 0 and row["cpu_seconds"] > 0
        assert row["load"] >= 0 and row["commit"] == running_commit()
    pictures = pq.read_table(tmp_path / "out/pictures.parquet").to_pylist()
    drawn = [(row["instance"], row["solution"]) for row in pictures if "Tour" in row["picture"]]
    assert sorted(drawn) == sorted(
        (name, list(tour)) for name, tour in {(r["instance"], tuple(r["solution"])) for r in rows}
    )
    everything = f"{rows} {pq.read_schema(tmp_path / 'out/results.parquet').metadata}"
    assert str(tmp_path) not in everything and f'"{socket.gethostname()}"' not in everything


def test_the_same_command_runs_only_what_is_missing_failed_or_changed(tmp_path):
    suite = write_files(tmp_path, {"kept": 0, "edited": 0, "failing": unruly.RAISE})
    out = (tmp_path / "out").as_uri()
    hcp.bench(suite, out, workers=1)
    (tmp_path / "log").unlink()
    (tmp_path / "edited.json").write_text('{"worth": [7], "trouble": 0}')
    (tmp_path / "new.json").write_text('{"worth": [8], "trouble": 0}')
    hcp.bench(suite, out, workers=1)
    assert set((tmp_path / "log").read_text().splitlines()) == {"[7]", "[8]", "[1, 2]"}
    assert [row["objective"] for row in read_rows(tmp_path / "out")] == [7, None, 1, 8]
    assert [len(row["failed_attempts"]) for row in read_rows(tmp_path / "out")] == [0, 1, 0, 0]


def test_each_fault_is_recorded_with_its_cause_and_the_rest_go_on(tmp_path, capsys):
    troubles = {name: getattr(unruly, name) for name in ("RAISE", "CRASH", "HANG", "SWELL", "DIE")}
    suite = write_files(tmp_path, troubles | {f"fine{index}": 0 for index in range(12)})
    hcp.bench(suite, tmp_path / "out")
    rows = {row["instance"].removesuffix(".json"): row for row in read_rows(tmp_path / "out")}
    failed = {name: row["stop_reason"] for name, row in rows.items() if row["status"] != "optimal"}
    assert len(rows) == 17 and failed == {
        "RAISE": "exception",
        "CRASH": "crash",
        "HANG": "hang",
        "SWELL": "memory_limit",
        "DIE": "crash",
    }
    assert "notes.txt" in rows["RAISE"]["error"]
    assert os.path.expanduser("~/") not in rows["RAISE"]["error"]
    assert rows["CRASH"]["error"].startswith(
        "Segmentation fault, while running the model unruly.py"
    )
    assert [len(rows[name]["failed_attempts"]) for name in ("DIE", "CRASH", "fine0")] == [1, 0, 0]
    assert "5 runs failed" in capsys.readouterr().err


@only_if_thorough
def test_a_run_whose_worker_is_killed_once_is_retried(tmp_path):
    hcp.bench(write_files(tmp_path, {"unlucky": unruly.DIE_ONCE}), tmp_path / "out")
    (row,) = read_rows(tmp_path / "out")
    assert (row["status"], len(row["failed_attempts"])) == ("optimal", 1)
    assert row["notes"][-1].startswith("retried after attempt 1 failed (crash: the worker exited")


def test_outside_programs_are_measured_alone_and_their_faults_are_their_own(tmp_path):
    hog = "import time; held = b'x' * 10**8\nwhile time.process_time() < 0.3: pass"
    (tmp_path / "hog.py").write_text(hog)
    programs = {
        "small": "echo 1 0 1 0 1 0",
        "hog": f"(setsid {sys.executable} -S hog.py &) | cat",
        "chatty": "echo best: 1 0 1 0 1 0",
        "crashes": "kill -SEGV $$",
    }
    text = generated(1)
    for name, program in programs.items():
        text += f'[[methods]]\nname = "{name}"\nbaseline = "command"\n'
        text += f"command = {json.dumps(['sh', '-c', program])}\n"
    hcp.bench(write_suite(tmp_path, text), tmp_path / "out", workers=1, quiet=True)
    rows = {row["method"]: row for row in read_rows(tmp_path / "out")}
    assert rows["small"]["peak_memory"] < 5e7 < 1e8 < rows["hog"]["peak_memory"]
    assert rows["hog"]["cpu_seconds"] >= 0.3
    assert rows["chatty"]["unread_lines"] == 1
    crash = rows["crashes"]["stop_reason"], rows["crashes"]["error"]
    assert crash == ("crash", "sh died of signal 11 (Segmentation fault)")


@only_if_thorough
def test_two_benches_on_one_folder_leave_each_run_once(tmp_path):
    suite = write_suite(tmp_path, generated(40, "nap = 0.02"))
    with ThreadPoolExecutor(2) as drivers:
        benches = [
            drivers.submit(hcp.bench, suite, tmp_path / "out", workers=1, quiet=True)
            for _ in range(2)
        ]
    assert all(os.path.isfile(bench.result()) for bench in benches)
    assert_each_once(read_rows(tmp_path / "out"), 40)


def test_an_encoding_is_computed_once_and_predictions_are_shared_only_on_request(tmp_path):
    model = load_model("tsptw")
    (tmp_path / "policy").write_bytes(untrained_policy(model).to_bytes())
    hcp.bench(write_suite(tmp_path, GUIDED), tmp_path / "out", workers=1)
    rows = read_rows(tmp_path / "out")
    # Five runs reuse the first one's encoding, and two of those that share reuse predictions.
    assert sum(row["shared_hits"] for row in rows) == 5 + 2
    assert len({(row["nodes"], row["objective"], row["policy_hash"]) for row in rows}) == 1
    assert len({row["cache_hits"] for row in rows[:3]}) == 1
    assert sum(row["cache_hits"] == row["cache_lookups"] > 0 for row in rows[3:]) == 2


@pytest.mark.parametrize(("charge_reuse", "least"), [(True, 59), (False, 0)])
def test_a_run_is_charged_the_recorded_cost_of_what_it_reads_in_place(charge_reuse, least):
    limits = Limits(charge_reuse=charge_reuse)
    solver = Solver("a", load_model("tsptw"), Options(), {}, limits)
    first = SharedWork(Task(0, ("", ""), 0, 0, {}), solver, {})
    assert first.encoding(lambda: {"encoding": np.ones(100_000)})[1] == 0
    stored = {key: ray.put((arrays, 60.0)) for key, (arrays, _) in first.left.items()}
    second = SharedWork(Task(1, ("", ""), 0, 0, stored), solver, {})
    arrays, seconds = second.encoding(pytest.fail)
    assert least <= seconds <= 60 * charge_reuse
    assert arrays["encoding"].sum() == 100_000 and not arrays["encoding"].flags.owndata


def untrained_policy(model):
    from hcp.policy.network import make_scorer

    data = model.build(model.generate(6, 400))
    architecture = inputs.design(model, data, Shape(encoder="set", embedding=4, encoder_layers=1))
    weights = {
        name: array.numpy() for name, array in make_scorer(architecture).state_dict().items()
    }
    return Policy(model.family, architecture, weights)


def test_a_methods_threads_are_reserved_and_recorded(tmp_path, capsys):
    text = generated(2)
    for threads in (2, 3):
        text += f'[[methods]]\nname = "{threads}"\nsearch = "beam"\nthreads = {threads}\n'
    with open_benchmark(write_suite(tmp_path, text), tmp_path / "out", None, ()) as benchmark:
        assert benchmark.run(None, quiet=False) == 0
    rows = read_rows(tmp_path / "out")
    assert [(row["threads"], row["cores"]) for row in rows] == [(1, 1), (2, 2), (3, 2)] * 2
    assert len({(row["instance"], row["objective"], row["status"]) for row in rows}) == 2
    assert "No node has 3 cores" in capsys.readouterr().err
