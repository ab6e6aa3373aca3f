"""One Ray session for the length of a command."""

import logging
import os
import signal
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from hcp.cluster.interruption import sigterm_as_ctrl_c
from hcp.errors import InputError
from hcp.host import usable_cores as usable_cores

MOST_WORKERS_A_CORE = 8
CONNECT_SECONDS = 10


def _chosen(address: str | None) -> str:
    return address or os.environ.get("RAY_ADDRESS") or "local"


@contextmanager
def connect(
    address: str | None = None, cpus: int | None = None, dashboard: bool = False
) -> Iterator[None]:
    """Join the cluster at `address` or RAY_ADDRESS, or else start a Ray on loopback.

    `cpus` and `dashboard` apply to a Ray started here. Inside another session this does nothing.
    """
    import ray

    from hcp.cluster.local import local_ray
    from hcp.model.loading.main_guard import refuse_unguarded_call

    if ray.is_initialized():
        refuse_unguarded_call()  # in a worker it would wait for cores that its own job holds
        yield
        return
    address = _chosen(address)
    most = MOST_WORKERS_A_CORE * (os.cpu_count() or 1)
    if address == "local" and (cpus or 0) > most:
        raise InputError(f"workers: this machine takes at most {most}, not {cpus}")
    with sigterm_as_ctrl_c(), ExitStack() as stack:
        session = local_ray(cpus, dashboard) if address == "local" else _joined(address)
        try:
            with sigterm_as_ctrl_c():  # this undoes the handler that Ray installs as it starts
                stack.enter_context(session)
        except SystemExit as stop:
            if stop.code == signal.SIGTERM:  # raised by that handler
                raise KeyboardInterrupt from None
            raise
        yield


@contextmanager
def _joined(address: str) -> Iterator[None]:
    import ray
    from ray.exceptions import AuthenticationError

    if "://" in address:
        raise InputError(
            f"cannot join Ray at {address}: give the head's HOST:PORT on a node of the cluster, "
            "or send the command there with `ray job submit`"
        )
    try:
        _knock(address)
        ray.init(address=address, logging_level=logging.ERROR, log_to_driver=False)
    except AuthenticationError:
        raise InputError(
            f"cannot join Ray at {address}: set RAY_AUTH_TOKEN or RAY_AUTH_TOKEN_PATH "
            "to the cluster's token"
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot join Ray at {address}: {str(error).splitlines()[0]}") from None
    try:
        yield
    finally:
        ray.shutdown()


def _knock(address: str) -> None:
    """Ray would keep trying a wrong address for minutes."""
    if address != "auto":
        host, _, port = address.rpartition(":")
        if not host or not port.isdecimal() or int(port) >= 2**16:
            raise ValueError("expected HOST:PORT or auto")
        socket.create_connection((host.strip("[]"), int(port)), CONNECT_SECONDS).close()
