"""What a reader of the results needs to know about a node, and nothing that names it."""

import platform
import re
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

import psutil

from hcp.host import usable_cores, usable_memory


class Machine(TypedDict):
    cpu: str
    cores: int | None
    memory: int  # bytes
    system: str


def describe_machine() -> Machine:
    return {
        "cpu": _processor(),
        "cores": usable_cores(),
        "memory": usable_memory(),
        "system": f"{platform.system()} {platform.machine()}",
    }


def machine_load() -> float:
    """The mean number of processes that wanted a core in the last minute."""
    return round(psutil.getloadavg()[0], 2)


def _processor() -> str:
    with suppress(OSError):
        if name := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return name[1]
    return platform.machine()
