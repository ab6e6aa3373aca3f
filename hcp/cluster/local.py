"""A private Ray on this machine, with every socket on loopback."""

import logging
import os
import secrets
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import ray
from ray._private import ray_constants, services, utils
from ray._private.node import Node

from hcp.cluster.quiet import (
    NO_TPU,
    QUIET,
    WORKERS,
    agent_ports,
    environment,
    quiet_dashboard,
    reload_authentication,
    replaced,
)

UNTIL_NODE_ENDS = "read _"  # the node holds the other end of an agent's input
LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}  # this works on Linux too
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
        stack.callback(reload_authentication)
        stack.enter_context(
            environment(
                **QUIET, **LOOPBACK, RAY_AUTH_TOKEN=None, RAY_AUTH_TOKEN_PATH=str(token_file)
            )
        )
        reload_authentication()
        stack.enter_context(replaced(ray_constants, "ENABLE_RAY_CLUSTER", False))
        stack.callback(ray.shutdown, wait_for_processes=True)
        url = _start(cpus, dashboard, folder)
        if dashboard:
            print(f"Ray dashboard: http://{url} (its token is in {token_file})", file=sys.stderr)
        yield


def _start(cpus: int | None, dashboard: bool, folder: Path) -> str | None:
    with (
        environment(**WORKERS),
        quiet_dashboard(),
        agent_ports(dashboard),
        _mortal_agents(dashboard),
        nullcontext() if dashboard else _bare(),
        # Under `uv run`, Ray would copy the current folder and rebuild the environment from it.
        replaced(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False),
    ):
        context = ray.init(
            address="local",
            num_cpus=cpus,
            resources=dict(NO_TPU),
            include_dashboard=dashboard,
            logging_level=logging.ERROR,
            log_to_driver=False,
            _temp_dir=None if "RAY_TMPDIR" in os.environ else str(folder),
            _system_config={
                "enable_worker_prestart": False,
                "prestart_worker_first_driver": False,
                "enable_pipe_based_agent_to_parent_health_check": True,
                "worker_register_timeout_seconds": 600,  # a busy machine can take over a minute
                **({} if dashboard else NO_TELEMETRY),
            },
        )
    return context.dashboard_url


@contextmanager
def _bare() -> Iterator[None]:
    """Start sooner, without the dashboard, an autoscaler or log forwarding."""

    def skip(node: Node, **arguments: Any) -> None:
        node._webui_url = None

    with (
        replaced(Node, "start_api_server", skip),
        replaced(Node, "start_monitor", skip),
        replaced(Node, "start_log_monitor", skip),
        replaced(utils, "get_dashboard_dependency_error", ImportError),  # spares importing them
    ):
        yield


def _mortal_agents(dashboard: bool) -> AbstractContextManager[None]:
    """Left to themselves, agents outlive a killed driver, trying to report that their node died."""
    python_for = services._build_python_executable_command_memory_profileable

    def launcher(component: str, *arguments: Any) -> list[str]:
        python: list[str] = python_for(component, *arguments)
        if component == ray_constants.PROCESS_TYPE_DASHBOARD_AGENT and not dashboard:
            return ["sh", "-c", UNTIL_NODE_ENDS]  # a node insists on having this process
        if component == ray_constants.PROCESS_TYPE_DASHBOARD:
            return python
        script = f'exec 3<&0; ({UNTIL_NODE_ENDS} <&3; kill -9 $$) & exec "$@"'
        return ["sh", "-c", script, "sh", *python]

    return replaced(services, python_for.__name__, launcher)
