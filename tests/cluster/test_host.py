"""Limits are read from folders laid out as the kernel lays out cgroups."""

import os

import pytest

from hcp import host

MEGA = 10**6


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    monkeypatch.setattr(host, "SELF", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    for name in [name for name in os.environ if name.startswith("SLURM")]:
        monkeypatch.delenv(name)

    def lay_out(memberships, mounts, files):
        lines = (
            f"1 0 0:1 {root} {tmp_path / at} rw shared:4 - {kind}" for root, at, kind in mounts
        )
        for name, text in (files | {"cgroup": memberships, "mountinfo": "\n".join(lines)}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        return host.usable_cores(), host.usable_memory()

    return lay_out


def test_the_least_limit_above_the_process_holds_in_version_two(kernel):
    files = {
        "v2/job/step/memory.max": "max",
        "v2/job/memory.max": 300 * MEGA,
        "v2/other/memory.max": MEGA,
        "v2/job/step/cpu.max": "max 100000",
        "v2/cpu.max": "350000 100000",
    }
    assert kernel("0::/job/step", [("/", "v2", "cgroup2 none rw")], files) == (3, 300 * MEGA)


def test_a_container_of_version_one_sees_only_its_own_part(kernel):
    mounts = [
        ("/box", "memory", "cgroup cgroup rw,memory"),
        ("/box", "cpu", "cgroup cgroup rw,cpu,cpuacct"),
    ]
    files = {
        "memory/memory.limit_in_bytes": 2**63 - 4096,
        "memory/task/memory.limit_in_bytes": 200 * MEGA,
        "cpu/cpu.cfs_quota_us": 50000,
        "cpu/cpu.cfs_period_us": 100000,
    }
    memberships = "4:memory:/box/task\n2:cpu,cpuacct:/box"
    assert kernel(memberships, mounts, files) == (1, 200 * MEGA)
    assert kernel(memberships, mounts, files | {"cpu/cpu.cfs_quota_us": -1})[0] == 64


def test_a_slurm_job_has_its_share_of_a_node(kernel, monkeypatch):
    whole = kernel("", [], {})
    for name, value in {"CPUS_ON_NODE": "6", "MEM_PER_CPU": "50", "MEM_PER_NODE": "0"}.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert kernel("", [], {}) == whole  # on a login node
    monkeypatch.setenv("SLURMD_NODENAME", "n1")
    assert kernel("", [], {}) == (6, 300 * 2**20)
