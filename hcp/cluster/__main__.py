"""`python -m hcp.cluster ARGUMENTS` is `ray start ARGUMENTS`, but contacts only its own cluster.

It also keeps token authentication on, and the dashboard on the head's loopback.
"""

import json
import os
import sys

from ray._private.node import Node
from ray.scripts.scripts import start

from hcp.cluster.quiet import (
    NO_TPU,
    QUIET,
    WORKERS,
    agent_ports,
    quiet_dashboard,
    reload_authentication,
    replaced,
)


def main(arguments: list[str]) -> None:
    os.environ.update(WORKERS | os.environ | QUIET)
    reload_authentication()
    defaults = ["--resources", json.dumps(NO_TPU), "--disable-usage-stats"]
    if "--head" in arguments:
        defaults += ["--dashboard-host", "127.0.0.1"]
    # hcp has no use for Ray Client, whose server would be one more open port.
    with (
        quiet_dashboard(),
        agent_ports(),
        replaced(Node, "start_ray_client_server", lambda node: None),
    ):
        start.main([*defaults, *arguments], "python -m hcp.cluster")


if __name__ == "__main__":
    main(sys.argv[1:])
