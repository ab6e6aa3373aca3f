"""A private Ray on this machine that talks to nothing else.

Ray has no setting for some of this, so a few of its internals are replaced while it starts. If a
Ray release renames one of them, starting fails instead of reaching out.
"""

import logging
import os
import secrets
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import ray
from ray._private import ray_constants
from ray._private.node import Node
from ray._raylet import AuthenticationTokenLoader, Config

QUIET = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # on Linux too, this keeps every socket on loopback
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",
    "RAY_AUTH_MODE": "token",
}
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)
# What only the dashboard would read.
NO_TELEMETRY = {"enable_metrics_collection": False, "task_events_report_interval_ms": 0}
# A socket's path has at most 107 bytes, and Ray's own part of it takes about 85.
LONGEST_TEMPORARY_FOLDER = 20


@contextmanager
def local_ray(cpus: int | None, dashboard: bool) -> Iterator[None]:
    """Start Ray; on leaving, end its processes and remove its files."""
    parent = None if len(tempfile.gettempdir()) <= LONGEST_TEMPORARY_FOLDER else "/tmp"
    with ExitStack() as stack:
        private = tempfile.TemporaryDirectory(prefix="hcp-", dir=parent, ignore_cleanup_errors=True)
        folder = Path(stack.enter_context(private))
        token_file = folder / "token"
        token_file.write_text(secrets.token_hex(32))
        stack.callback(_reload_authentication)
        stack.enter_context(
            _environment(**QUIET, RAY_AUTH_TOKEN=None, RAY_AUTH_TOKEN_PATH=str(token_file))
        )
        _reload_authentication()
        stack.enter_context(_replaced(ray_constants, "ENABLE_RAY_CLUSTER", False))
        stack.callback(ray.shutdown, wait_for_processes=True)
        url = _start(cpus, dashboard, folder)
        if dashboard:
            print(f"Ray dashboard: http://{url} (its token is in {token_file})", file=sys.stderr)
        yield


def _start(cpus: int | None, dashboard: bool, folder: Path) -> str | None:
    start_api_server = Node.start_api_server

    def start_api_server_quietly(node: Node, **arguments: Any) -> None:
        # This process asks cloud metadata addresses where it runs unless its home has this file.
        (folder / "ray_bootstrap_config.yaml").write_text("{}")
        with _environment(HOME=str(folder)):
            start_api_server(node, **arguments)

    def skip(node: Node, **arguments: Any) -> None:
        node._webui_url = None

    with ExitStack() as stack:
        stack.enter_context(_environment(**ONE_THREAD))
        api_server = start_api_server_quietly if dashboard else skip
        stack.enter_context(_replaced(Node, "start_api_server", api_server))
        if not dashboard:
            # Nothing to autoscale and no logs to forward: two Python processes fewer.
            stack.enter_context(_replaced(Node, "start_monitor", skip))
            stack.enter_context(_replaced(Node, "start_log_monitor", skip))
        # Under `uv run`, Ray would copy the current folder and rebuild the environment from it.
        stack.enter_context(_replaced(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False))
        context = ray.init(
            address="local",
            num_cpus=cpus,
            resources={"TPU": 0},  # detecting them asks a metadata address
            include_dashboard=dashboard,
            logging_level=logging.ERROR,
            log_to_driver=False,
            _temp_dir=None if "RAY_TMPDIR" in os.environ else str(folder),
            _system_config={
                "enable_worker_prestart": False,
                "prestart_worker_first_driver": False,
                **({} if dashboard else NO_TELEMETRY),
            },
        )
    return context.dashboard_url


def _reload_authentication() -> None:
    Config.initialize("")
    AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def _replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


@contextmanager
def _environment(**values: str | None) -> Iterator[None]:
    """Set variables for a while; None removes one."""

    def apply(changes: dict[str, str | None]) -> None:
        for name, value in changes.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value

    before = {name: os.environ.get(name) for name in values}
    apply(values)
    try:
        yield
    finally:
        apply(before)
