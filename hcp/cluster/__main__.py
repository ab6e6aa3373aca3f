"""`python -m hcp.cluster ARGUMENTS` is `ray start ARGUMENTS`, but contacts only its own cluster.

It also keeps token authentication on, and the dashboard on the head's loopback, and it tells
Ray the cores and memory that a container or a Slurm job really has.
"""

import json
import os
import sys

from ray.scripts.scripts import start

from hcp.cluster import quiet
from hcp.cluster.address import own_address
from hcp.cluster.environment import NO_TPU, QUIET, WORKERS
from hcp.host import usable_cores


def main(arguments: list[str]) -> None:
    os.environ.update(WORKERS | os.environ | QUIET)
    quiet.reload_authentication()
    defaults = ["--resources", json.dumps(NO_TPU), "--disable-usage-stats"]
    defaults += ["--num-cpus", str(usable_cores())]
    if "--head" in arguments:
        defaults += ["--dashboard-host", "127.0.0.1"]
    with (
        quiet.quiet_dashboard(),
        quiet.no_client_server(),
        quiet.agent_ports(),
        quiet.memory_within_limits(),
        quiet.address_found_by(lambda: own_address(arguments)),
    ):
        start.main([*defaults, *arguments], "python -m hcp.cluster")


if __name__ == "__main__":
    main(sys.argv[1:])
