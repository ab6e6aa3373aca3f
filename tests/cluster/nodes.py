"""Nodes of a real cluster, on the machines of namespaces.py."""

import secrets

from tests.cluster.namespaces import finish

NOTICING_LOSSES_IN_SECONDS = {
    "RAY_health_check_period_ms": "1000",
    "RAY_health_check_timeout_ms": "3000",
    "RAY_health_check_failure_threshold": "3",
}


def start_head(machine, cores=1):
    machine.environment["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
    _start_node(machine, cores, "--head")


def join(machine, head, cores=1):
    machine.environment["RAY_AUTH_TOKEN"] = head.environment["RAY_AUTH_TOKEN"]
    _start_node(machine, cores, "--address", address_of(head))


def address_of(head):
    return f"{head.address}:6379"


def _start_node(machine, cores, *arguments):
    machine.environment |= NOTICING_LOSSES_IN_SECONDS
    own = ("--node-ip-address", machine.address, "--object-store-memory", 10**8)
    finish(machine.start("python", "-m", "hcp.cluster", *own, "--num-cpus", cores, *arguments))
