"""The Ray that hcp starts keeps to loopback. It is traced where it has no route out anyway."""

from tests.cluster.namespaces import BRIEF_TRAINING, Network, wait_until
from tests.cluster.tracing import (
    STRACE,
    assert_kept_to_loopback,
    assert_nothing_is_left,
    needs_strace,
)
from tests.harness.suites import assert_each_once, generated, read_rows, write_suite
from tests.thoroughness import only_if_thorough

UNGUARDED = """
import hcp
print("the script began")
hcp.bench("suite.toml", "out", workers=1)
"""
KILLED = """
import os, signal
from hcp.cluster import connect
with connect(cpus=1):
    os.kill(os.getpid(), signal.SIGKILL)
"""


def run_traced(folder, *command):
    """No socket may leave loopback, no false alarm be printed, and nothing be left behind."""
    with Network() as network:
        machine = network.add_machine()
        said = machine.run(*STRACE, *command, cwd=folder)
        assert_nothing_is_left(machine)
    assert_kept_to_loopback(folder)
    assert "max_restarts" not in said
    return said


@needs_strace
def test_a_script_without_a_main_guard_benches_once_and_quietly(tmp_path):
    write_suite(tmp_path, generated(2))
    (tmp_path / "study.py").write_text(UNGUARDED)
    assert run_traced(tmp_path, "python", "study.py").count("the script began") == 1
    assert_each_once(read_rows(tmp_path / "out"), 2)


@only_if_thorough  # test_dashboard.py traces `tune`, with the training in its trial
@needs_strace
def test_training_is_quiet(tmp_path):
    options = (*BRIEF_TRAINING, "--workers", 1, "--out", "out")
    run_traced(tmp_path, "hcp", "train", "tsptw", *options)


def test_a_killed_driver_leaves_no_process_and_no_folder():
    with Network() as network:
        machine = network.add_machine()
        with machine.start("python", "-c", KILLED) as driver:
            assert driver.wait() == -9, driver.stdout.read()
        wait_until(lambda: not machine.processes())
        assert_nothing_is_left(machine)
