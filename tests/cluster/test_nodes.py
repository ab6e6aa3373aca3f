"""A real cluster of three nodes that share no files and have no route out."""

import secrets
import shutil
from contextlib import suppress

import pyarrow.parquet as pq
import pytest

from hcp.policy.file import read_policy
from tests.cluster.namespaces import BRIEF_TRAINING, Network, finish, wait_until
from tests.harness.suites import UNRULY, assert_each_once, generated, read_rows, write_suite

RUNS = 400


@pytest.fixture(scope="module")
def nodes():
    with Network() as network:
        machines = [network.add_machine() for _ in range(3)]
        token = secrets.token_hex(32)
        for machine in machines:
            machine.environment |= {
                "RAY_AUTH_TOKEN": token,
                # Notice a lost node within seconds.
                "RAY_health_check_period_ms": "1000",
                "RAY_health_check_timeout_ms": "3000",
                "RAY_health_check_failure_threshold": "3",
            }
        finish(start_node(machines[0], "--head"))
        finish(join(machines[1], machines[0]))
        yield machines


def start_node(machine, *arguments):
    own = ("--node-ip-address", machine.address, "--object-store-memory", 10**8, "--num-cpus", 1)
    return machine.start("python", "-m", "hcp.cluster", *own, *arguments)


def join(machine, head):
    return start_node(machine, "--address", f"{head.address}:6379")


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
    finish(join(latecomer, head))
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
    options = ("--address", f"{head.address}:6379", "--out", out, *BRIEF_TRAINING, "--workers", 2)
    head.run("hcp", "train", head.disk / UNRULY.name, *options)
    assert read_policy(head.path(out)).record["other_nodes"] >= 1


def test_a_cluster_without_an_autoscaler_is_not_waited_for(nodes):
    program = """
from hcp.cluster import connect, growth
growth.PATIENCE = 1
with connect("auto"):
    print("got", growth.cores_in_all(9, print) < 9, growth.cores_of_one_node(2, print))
"""
    assert "got True 1" in nodes[0].run("python", "-c", program)


def test_only_holders_of_the_token_get_in_and_the_dashboard_stays_on_the_head(nodes):
    head, other, _ = nodes
    listeners = head.run("ss", "--listening", "--tcp", "--numeric").split()
    assert [word for word in listeners if word.endswith((":8265", ":10001"))] == ["127.0.0.1:8265"]
    suite = write_suite(other.path(other.disk / "job"), generated(1)).name
    command = ("hcp", "bench", suite, "--out", "out", "--address", f"{head.address}:6379")
    stranger = other.start("RAY_AUTH_TOKEN=wrong", *command, cwd=other.disk / "job")
    assert "token" in finish(stranger, code=2)
