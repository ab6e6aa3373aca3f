"""`python -m hcp.cluster ARGUMENTS` is `ray start ARGUMENTS`, but contacts only its own cluster.

It also keeps token authentication on, and the dashboard on the head's loopback.
"""

import json
import os
import sys

from ray.scripts.scripts import start

from hcp.cluster.environment import NO_TPU, QUIET, WORKERS
from hcp.cluster.quiet import agent_ports, no_client_server, quiet_dashboard, reload_authentication


def main(arguments: list[str]) -> None:
    os.environ.update(WORKERS | os.environ | QUIET)
    reload_authentication()
    defaults = ["--resources", json.dumps(NO_TPU), "--disable-usage-stats"]
    if "--head" in arguments:
        defaults += ["--dashboard-host", "127.0.0.1"]
    with quiet_dashboard(), no_client_server(), agent_ports():
        start.main([*defaults, *arguments], "python -m hcp.cluster")


if __name__ == "__main__":
    main(sys.argv[1:])
