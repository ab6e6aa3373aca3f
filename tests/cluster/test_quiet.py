"""The Ray that hcp starts keeps to loopback. It is traced where it has no route out anyway."""

import pytest

from tests.cluster.namespaces import BRIEF_TRAINING, Network, wait_until
from tests.cluster.tracing import (
    STRACE,
    assert_kept_to_loopback,
    assert_nothing_is_left,
    needs_strace,
)
from tests.harness.suites import generated, write_suite
from tests.thoroughness import only_if_thorough

# test_dashboard.py traces `tune`, with the training in its trial.
COMMANDS = {
    "bench": ("suite.toml", "--workers", 1),
    "train": ("tsptw", *BRIEF_TRAINING, "--workers", 1),
}
KILLED = """
import os, signal
from hcp.cluster import connect
with connect(cpus=1):
    os.kill(os.getpid(), signal.SIGKILL)
"""


@needs_strace
@pytest.mark.parametrize("command", ["bench", pytest.param("train", marks=only_if_thorough)])
def test_no_socket_leaves_loopback_and_nothing_is_left_behind(command, tmp_path):
    write_suite(tmp_path, generated(2))
    with Network() as network:
        machine = network.add_machine()
        said = machine.run(
            *STRACE, "hcp", command, *COMMANDS[command], "--out", "out", cwd=tmp_path
        )
        assert_nothing_is_left(machine)
    assert_kept_to_loopback(tmp_path)
    assert "max_restarts" not in said


def test_a_killed_driver_leaves_no_process_and_no_folder():
    with Network() as network:
        machine = network.add_machine()
        with machine.start("python", "-c", KILLED) as driver:
            assert driver.wait() == -9, driver.stdout.read()
        wait_until(lambda: not machine.processes())
        assert_nothing_is_left(machine)
