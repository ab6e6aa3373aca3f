"""One Ray session for the length of a command."""

import logging
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from hcp.errors import InputError


@contextmanager
def connect(
    address: str | None = None, cpus: int | None = None, dashboard: bool = False
) -> Iterator[None]:
    """Join the cluster at `address` or RAY_ADDRESS, or else start a Ray on loopback.

    `cpus` and `dashboard` apply to a Ray started here. Inside another session this does nothing.
    """
    import ray

    from hcp.cluster.local import local_ray

    if ray.is_initialized():
        yield
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            # Ray installs a handler of its own and never takes it back.
            handler = signal.getsignal(signal.SIGTERM) or signal.SIG_DFL
            stack.callback(signal.signal, signal.SIGTERM, handler)
        stack.enter_context(local_ray(cpus, dashboard) if address == "local" else _joined(address))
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
        ray.init(address=address, logging_level=logging.ERROR, log_to_driver=False)
    except AuthenticationError:
        raise InputError(
            f"cannot join Ray at {address}: set RAY_AUTH_TOKEN or RAY_AUTH_TOKEN_PATH "
            "to the cluster's token"
        ) from None
    except (ConnectionError, ValueError) as error:
        raise InputError(f"cannot join Ray at {address}: {str(error).splitlines()[0]}") from None
    try:
        yield
    finally:
        ray.shutdown()
