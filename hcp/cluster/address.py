"""A node's own address, found without the network."""

import socket
from contextlib import suppress
from pathlib import Path

import psutil


def own_address(arguments: list[str]) -> str:
    """The one that `ray start` is given, or else that of the default route's interface."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    if "--node-ip-address" in words[:-1]:
        given = words[words.index("--node-ip-address") + 1]
        if given not in ("localhost", "127.0.0.1", "::1"):  # Ray takes these for no address
            return given
    interfaces = psutil.net_if_addrs()
    for family in (socket.AF_INET, socket.AF_INET6):
        for name in (*_default_interfaces(), *interfaces):
            for each in interfaces.get(name, ()):
                if each.family == family and not each.address.startswith(("127.", "::1", "fe80")):
                    return str(each.address)
    return "127.0.0.1"


def _default_interfaces() -> list[str]:
    with suppress(OSError):
        routes = [line.split() for line in Path("/proc/net/route").read_text().splitlines()[1:]]
        defaults = (route for route in routes if int(route[7], 16) == 0)  # by their mask
        return [route[0] for route in sorted(defaults, key=lambda route: int(route[6]))]
    return []
