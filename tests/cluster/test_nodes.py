"""A real cluster of three nodes that share no files and have no route out."""

import shutil
from contextlib import suppress

import pyarrow.parquet as pq
import pytest

from hcp.policy.file import read_policy
from tests.cluster.namespaces import BRIEF_TRAINING, Network, finish, wait_until
from tests.cluster.nodes import address_of, join, start_head
from tests.harness.suites import UNRULY, assert_each_once, generated, read_rows, write_suite
from tests.thoroughness import only_if_thorough

RUNS = 400

pytestmark = only_if_thorough


@pytest.fixture(scope="module")
def nodes():
    with Network() as network:
        machines = [network.add_machine() for _ in range(3)]
        start_head(machines[0])
        join(machines[1], machines[0])
        yield machines


def submit(head, *command):
    folder = ("--working-dir", head.disk / "job")
    return head.start(
        "ray", "job", "submit", "--address", "http://127.0.0.1:8265", *folder, "--", *command
    )


def runs(out):
    """The host of each run stored so far. Files come and go while the bench runs."""
    found = {}
    for file in (*out.glob("journal/*.parquet"), out / "results.parquet"):
        with suppress(FileNotFoundError):
            rows = pq.read_table(file, columns=["instance", "host"]).to_pylist()
            found |= {row["instance"]: row["host"] for row in rows}
    return found


def test_a_job_grows_onto_a_new_node_and_survives_its_loss(nodes):
    head, _, latecomer = nodes
    # The model lies outside the folder that Ray copies to the nodes, so only the head has it.
    write_suite(head.path(head.disk / "private"), "")
    text = generated(RUNS, f'slow_while = "{head.disk}/slow"').replace(
        "unruly.py", f"{head.disk}/private/unruly.py"
    )
    head.path(head.disk / "job").mkdir()
    head.path(head.disk / "job/suite.toml").write_text(text)
    for machine in nodes:
        machine.path(machine.disk / "slow").touch()
    out = head.path(head.disk / "out")
    job = submit(head, "hcp", "bench", "suite.toml", "--out", head.disk / "out")
    wait_until(lambda: runs(out), job)
    join(latecomer, head)
    wait_until(lambda: len(set(runs(out).values())) == 3, job)
    latecomer.pull_the_plug()
    stored_by_then = len(runs(out))
    for machine in nodes[:2]:
        machine.path(machine.disk / "slow").unlink()

    assert "report.html" in finish(job)
    rows = read_rows(out)
    assert_each_once(rows, RUNS)
    assert stored_by_then < RUNS
    assert {row["host"] for row in rows} == {"node-1", "node-2", "node-3"}


def test_env_runners_work_on_another_node_than_the_learner(nodes):
    head = nodes[0]
    shutil.copy(UNRULY, head.path(head.disk))
    out = head.disk / "policy"
    options = ("--address", address_of(head), "--out", out, *BRIEF_TRAINING, "--workers", 2)
    head.run("hcp", "train", head.disk / UNRULY.name, *options)
    assert read_policy(head.path(out)).record["other_nodes"] >= 1
