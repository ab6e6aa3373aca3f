"""The cores and memory that this process may use, under a container's or a scheduler's limits."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

SELF = Path("/proc/self")
MEBIBYTE = 2**20  # Slurm's unit


def usable_cores() -> int:
    has_mask = hasattr(os, "sched_getaffinity")
    limits: list[float] = [len(os.sched_getaffinity(0)) if has_mask else os.cpu_count() or 1]
    for group in _cgroups("cpu"):
        pair = _numbers(group, "cpu.max") or _numbers(
            group, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        limits += [pair[0] / pair[1]] if len(pair) == 2 else []
    return max(1, int(min(*limits, _from_slurm("SLURM_CPUS_ON_NODE"))))


def usable_memory() -> int:
    """In bytes."""
    limits: list[float] = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for group in _cgroups("memory"):
        limits += _numbers(group, "memory.max") + _numbers(group, "memory.limit_in_bytes")
    by_core = _from_slurm("SLURM_MEM_PER_CPU") * _from_slurm("SLURM_CPUS_ON_NODE")
    return int(min(*limits, MEBIBYTE * by_core, MEBIBYTE * _from_slurm("SLURM_MEM_PER_NODE")))


def _from_slurm(name: str) -> float:
    """Not every site enforces a job's share by cgroups. A share of 0 is the whole node."""
    text = os.environ.get(name, "") if "SLURMD_NODENAME" in os.environ else ""
    return (int(text) if text.isdecimal() else 0) or math.inf


def _cgroups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of those above it, in version 1 and 2."""
    with suppress(OSError, ValueError):
        memberships = [line.split(":", 2) for line in (SELF / "cgroup").read_text().splitlines()]
        for line in (SELF / "mountinfo").read_text(errors="replace").splitlines():
            mount, _, system = (part.split() for part in line.partition(" - "))
            is_first = system[:1] == ["cgroup"] and controller in system[-1].split(",")
            if not is_first and system[:1] != ["cgroup2"]:
                continue
            for _number, controllers, path in memberships:
                if (controller if is_first else "") in controllers.split(","):
                    # A container may see only its own part of the tree.
                    is_inside = Path(path).is_relative_to(mount[3])
                    own = Path(path).relative_to(mount[3]) if is_inside else Path()
                    yield from (Path(mount[4], each) for each in (own, *own.parents))


def _numbers(group: Path, *files: str) -> list[int]:
    """None where there is no limit, which is written as `max` or -1."""
    with suppress(OSError):
        words = [word for file in files for word in (group / file).read_text().split()]
        if all(word.isdecimal() for word in words):
            return list(map(int, words))
    return []
