"""Keeping Ray from contacting anything outside its own cluster.

Ray has no setting for some of this, so a few of its internals are replaced while it starts. If a
Ray release renames one of them, starting fails instead of reaching out.
"""

import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ray._private.node import Node
from ray._raylet import (  # type: ignore[attr-defined]
    AuthenticationTokenLoader,
    Config,
    persist_port,
)

QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",  # or it reports that it makes no reports
    "RAY_AUTH_MODE": "token",
}
DASHBOARD_AGENT_PORTS = ("metrics_agent_port", "metrics_export_port", "dashboard_agent_listen_port")
UNUSED = -1  # a port
NO_TPU = {"TPU": 0}  # detecting them asks a metadata address
# Ray would also lower its workers' priority, and their times would suffer from any other process.
WORKERS = {"RAY_worker_niceness": "0"} | dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


@contextmanager
def quiet_dashboard() -> Iterator[None]:
    """Its process asks metadata addresses which cloud this is, unless its home has this file."""
    start = Node.start_api_server

    def start_in_other_home(node: Node, **arguments: Any) -> None:
        home = Path(node.get_session_dir_path())
        (home / "ray_bootstrap_config.yaml").write_text("{}")
        token = os.environ.get("RAY_AUTH_TOKEN_PATH") or os.path.expanduser("~/.ray/auth_token")
        with environment(HOME=str(home), RAY_AUTH_TOKEN_PATH=token):
            start(node, **arguments)

    with replaced(Node, "start_api_server", start_in_other_home):
        yield


@contextmanager
def agent_ports(dashboard: bool = True) -> Iterator[None]:
    """Choose them beforehand. A busy node may give up waiting to hear its agents' choice."""
    start = Node.start_raylet

    def start_without_waiting(node: Node, *arguments: Any, **options: Any) -> None:
        with ExitStack() as sockets:
            for name in ("runtime_env_agent_port", *DASHBOARD_AGENT_PORTS):
                free = sockets.enter_context(socket.create_server(("127.0.0.1", 0)))
                port = getattr(node._ray_params, name) or free.getsockname()[1]
                port = port if dashboard or name not in DASHBOARD_AGENT_PORTS else UNUSED
                setattr(node._ray_params, name, port)
                persist_port(node.get_session_dir_path(), node._node_id, name, port)
        start(node, *arguments, **options)

    with replaced(Node, "start_raylet", start_without_waiting):
        yield


def reload_authentication() -> None:
    """Ray reads its authentication settings once, and they have changed since."""
    Config.initialize("")
    AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


@contextmanager
def environment(**values: str | None) -> Iterator[None]:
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
