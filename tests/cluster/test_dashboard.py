"""A sweep with Ray's dashboard, on a machine with no route out, visited and then terminated."""

import json
import os
import re
import shutil
import signal
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from tests.cluster.namespaces import Network, finish, wait_until
from tests.cluster.tracing import (
    STRACE,
    assert_kept_to_loopback,
    assert_nothing_is_left,
    needs_strace,
)

VISITOR = Path(__file__).with_name("visit_dashboard.py")
ENDLESS = """
problem = "tsptw"
sampler = "grid"
train = { algorithm = "ppo", size = 6, minutes = 600, batch_steps = 300, validation_instances = 4 }
space = { hidden = [8] }
"""
ANNOUNCEMENT = re.compile(r"Ray dashboard: (\S+) \(its token is in (\S+)\)")


@needs_strace
def test_the_dashboard_shows_the_sweep_on_loopback_until_sigterm_stops_it(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    (tmp_path / "sweep.toml").write_text(ENDLESS)
    command = ("hcp", "tune", "sweep.toml", "--out", "out", "--dashboard")
    with Network() as network:
        machine = network.add_machine()
        sweep = machine.start(*STRACE, "setsid", *command, cwd=tmp_path)
        announced = next(filter(None, map(ANNOUNCEMENT.search, sweep.stdout)), None)
        assert announced, "the dashboard did not start"
        url, token_file = announced.groups()
        visit = machine.run(f"HOME={tmp_path}", "python", VISITOR, chromium, url, token_file)
        wait_until(lambda: list(tmp_path.glob("out/trials/*/checkpoint.safetensors")), sweep)
        (driver,) = [each for each in machine.processes() if each.name() == "hcp"]
        os.killpg(driver.pid, signal.SIGTERM)  # its whole group, as `timeout` does
        assert "the same command resumes" in finish(sweep, code=130)
        wait_until(lambda: not machine.processes())
        assert_nothing_is_left(machine)

    seen = json.loads(visit.splitlines()[-1])
    assert "RUNNING" in seen["job"] and "sweep.toml" in seen["job"]
    assert seen["without_token"] == 401
    assert url.startswith("http://127.0.0.1:")
    assert {request.startswith(f"{url}/") for request in seen["requests"]} == {True}
    assert_kept_to_loopback(tmp_path)
    assert pq.read_table(tmp_path / "out/trials.parquet")["status"].to_pylist() == ["unfinished"]
