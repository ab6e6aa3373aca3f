"""A private Ray on this machine, with every socket on loopback."""

import logging
import os
import secrets
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ray

from hcp.cluster import quiet
from hcp.cluster.environment import NO_TPU, QUIET, WORKERS, environment
from hcp.cluster.interruption import sheltered_children
from hcp.cluster.janitor import janitor
from hcp.host import usable_cores
from hcp.storage.scratch import RAY_MARK, scratch_folder

LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}  # this works on Linux too
# What only the dashboard would read.
NO_TELEMETRY = {"enable_metrics_collection": False, "task_events_report_interval_ms": 0}
# A socket's path has at most 107 bytes, and Ray's own part of it takes about 85.
LONGEST_TEMPORARY_FOLDER = 20
ATTEMPTS = 3  # a node waits only 15 s for its agents, which a busy machine or a cold disk can miss


@contextmanager
def local_ray(cpus: int | None, dashboard: bool) -> Iterator[None]:
    """Start Ray; on leaving, end its processes and remove its files."""
    with ExitStack() as stack:
        for _ in range(ATTEMPTS):
            try:
                stack.enter_context(_attempt(cpus, dashboard))
                break
            except Exception as error:  # Ray has no class for it
                if "timed out during startup" not in str(error):
                    raise
        else:
            raise TimeoutError("Ray timed out as it started; this machine may be too busy")
        yield


@contextmanager
def _attempt(cpus: int | None, dashboard: bool) -> Iterator[None]:
    parent = None if len(tempfile.gettempdir()) <= LONGEST_TEMPORARY_FOLDER else "/tmp"
    with ExitStack() as stack:
        folder = stack.enter_context(scratch_folder(parent))
        marks = stack.enter_context(janitor(RAY_MARK, folder))
        token_file = folder / "token"
        token_file.write_text(secrets.token_hex(32))
        stack.callback(quiet.reload_authentication)
        stack.enter_context(
            environment(
                **QUIET, **LOOPBACK, RAY_AUTH_TOKEN=None, RAY_AUTH_TOKEN_PATH=str(token_file)
            )
        )
        quiet.reload_authentication()
        stack.enter_context(quiet.loopback_only())
        stack.callback(ray.shutdown, wait_for_processes=True)
        with environment(**WORKERS, **marks), sheltered_children():
            url = _start(cpus, dashboard, folder)
        if dashboard:
            print(f"Ray dashboard: http://{url} (its token is in {token_file})", file=sys.stderr)
        yield


def _start(cpus: int | None, dashboard: bool, folder: Path) -> str | None:
    with (
        quiet.quiet_dashboard() if dashboard else quiet.no_dashboard(),
        quiet.no_uv_environment(),
        quiet.no_log_monitor(),
        quiet.memory_within_limits(),
    ):
        context = ray.init(
            address="local",
            num_cpus=usable_cores() if cpus is None else cpus,
            resources=dict(NO_TPU),
            include_dashboard=dashboard,
            dashboard_host="127.0.0.1",
            logging_level=logging.ERROR,
            log_to_driver=False,
            _temp_dir=None if "RAY_TMPDIR" in os.environ else str(folder),
            _system_config={
                "enable_worker_prestart": False,
                "prestart_worker_first_driver": False,
                "worker_register_timeout_seconds": 600,  # a busy machine can take over a minute
                **({} if dashboard else NO_TELEMETRY),
            },
        )
    return context.dashboard_url
