"""Every use of Ray's private parts: what keeps it quiet, where it has no setting for that.

A quiet Ray contacts nothing outside its cluster, serves nothing that was not asked for, and prints
no false alarm. tests/cluster/test_patches.py fails when Ray changes a part that is named here.
"""

import json
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

import ray
from ray._private import ray_constants, services, utils
from ray._private.node import Node
from ray._raylet import (  # type: ignore[attr-defined]
    AuthenticationTokenLoader,
    Config,
    persist_port,
)

from hcp.cluster.environment import environment
from hcp.host import usable_memory

AGENT_PORTS = (
    "runtime_env_agent_port",
    "metrics_agent_port",
    "metrics_export_port",
    "dashboard_agent_listen_port",
)


def loopback_only() -> AbstractContextManager[None]:
    """Ray swaps 127.0.0.1 for a routable address, by a setting that it reads only on import."""
    return replaced(ray_constants, "ENABLE_RAY_CLUSTER", False)


def no_uv_environment() -> AbstractContextManager[None]:
    """Under `uv run`, Ray would fetch the project's packages again for its workers."""
    return replaced(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False)


@contextmanager
def quiet_dashboard() -> Iterator[None]:
    """Its process asks metadata addresses which cloud this is, unless its home has this file."""
    start = Node.start_api_server

    def start_in_other_home(node: Node, *arguments: object, **options: object) -> None:
        home = Path(node.get_session_dir_path())
        (home / "ray_bootstrap_config.yaml").write_text("{}")
        token = os.environ.get("RAY_AUTH_TOKEN_PATH") or os.path.expanduser("~/.ray/auth_token")
        with environment(HOME=str(home), RAY_AUTH_TOKEN_PATH=token):
            start(node, *arguments, **options)

    with replaced(Node, "start_api_server", start_in_other_home):
        yield


@contextmanager
def no_dashboard() -> Iterator[None]:
    """Told to do without one, Ray still starts its process, which asks metadata addresses.

    The autoscaler and the node's agent would also serve it metrics, on ports that want no token.
    """

    def skip(node: Node, *arguments: object, **options: object) -> None:
        node._webui_url = None

    with (
        replaced(Node, "start_api_server", skip),
        replaced(Node, "start_monitor", skip),
        replaced(utils, "get_dashboard_dependency_error", ImportError),  # the agent opens no port
    ):
        yield


def no_log_monitor() -> AbstractContextManager[None]:
    """It polls the workers' logs for a driver that does not want them, at the searches' cost."""
    return replaced(Node, "start_log_monitor", lambda node: None)


def no_client_server() -> AbstractContextManager[None]:
    """`ray start` always opens a port for Ray Client, which hcp has no use for."""
    return replaced(Node, "start_ray_client_server", lambda node: None)


@contextmanager
def agent_ports() -> Iterator[None]:
    """Choose them beforehand, or a busy node of a cluster dies after 15 s of waiting to hear them.

    This alone is not about quietness. Ray waits even for ports that its own flags have given.
    """
    start = Node.start_raylet

    def start_without_waiting(node: Node, *arguments: object, **options: object) -> None:
        with ExitStack() as sockets:
            for name in AGENT_PORTS:
                free = sockets.enter_context(socket.create_server(("127.0.0.1", 0)))
                port = getattr(node._ray_params, name) or free.getsockname()[1]
                setattr(node._ray_params, name, port)
                persist_port(node.get_session_dir_path(), node._node_id, name, port)
        start(node, *arguments, **options)

    with replaced(Node, "start_raylet", start_without_waiting):
        yield


def reload_authentication() -> None:
    """Ray reads its authentication settings once, and they have changed since."""
    Config.initialize("")
    AuthenticationTokenLoader.instance().reset_cache()


def runner_config_by_value() -> AbstractContextManager[None]:
    """RLlib sends it by reference, and Ray then prints an error about restarts that is untrue."""
    from ray.rllib.algorithms import algorithm
    from ray.rllib.env.env_runner_group import EnvRunnerGroup

    class Runners(EnvRunnerGroup):
        def _make_worker(self, *, config: object, **options: object) -> object:
            by_value = ray.get(config) if isinstance(config, ray.ObjectRef) else config
            return super()._make_worker(config=by_value, **options)

    return replaced(algorithm, "EnvRunnerGroup", Runners)


def memory_within_limits() -> AbstractContextManager[None]:
    """Ray sizes a node's object store and memory by the root cgroup, which is not a Slurm job's."""
    estimate = utils.estimate_available_memory
    return replaced(utils, "estimate_available_memory", lambda: min(estimate(), usable_memory()))


@contextmanager
def address_found_by(find: Callable[[], str]) -> Iterator[None]:
    """Ray learns a node's address by aiming a socket at a public name server.

    So does the agent for runtime environments, which wants it only to label its messages.
    """
    seen_from = services.node_ip_address_from_perspective
    python_for = services._build_python_executable_command_memory_profileable

    def address(peer: str | None = None) -> str:
        return seen_from(peer) if peer else find()

    def command(component: str, *arguments: object, **options: object) -> list[str]:
        is_agent = component == ray_constants.PROCESS_TYPE_RUNTIME_ENV_AGENT
        on_loopback = ["env", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER=0"] * is_agent
        return on_loopback + python_for(component, *arguments, **options)

    with (
        replaced(services, "node_ip_address_from_perspective", address),
        replaced(services, "_build_python_executable_command_memory_profileable", command),
    ):
        yield


def nodes_are_coming() -> bool:
    """Whether an autoscaler is starting any. Its two versions tell of that in different places."""
    from ray.autoscaler.v2.sdk import get_cluster_status
    from ray.autoscaler.v2.utils import is_autoscaler_v2
    from ray.experimental.internal_kv import _internal_kv_get

    if is_autoscaler_v2():
        status = get_cluster_status(ray.get_runtime_context().gcs_address)
        return bool(status.pending_launches or status.pending_nodes)
    stored = json.loads(_internal_kv_get(ray_constants.DEBUG_AUTOSCALING_STATUS) or "{}")
    report = stored.get("autoscaler_report") or {}
    return bool(report.get("pending_launches") or report.get("pending_nodes"))


@contextmanager
def replaced(owner: object, name: str, value: object) -> Iterator[None]:
    """If Ray has renamed the part, starting fails instead of reaching out."""
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)
