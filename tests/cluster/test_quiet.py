"""The Ray that hcp starts keeps to loopback. It is traced where it has no route out anyway."""

import ipaddress
import re
import shutil

import pytest

from tests.cluster.namespaces import BRIEF_TRAINING, Network
from tests.harness.suites import generated, write_suite

COMMANDS = {
    "bench": ("suite.toml", "--workers", 1),
    "train": ("tsptw", *BRIEF_TRAINING, "--workers", 1),
    "tune": ("sweep.toml",),
}
SWEEP = """
problem = "tsptw"
sampler = "grid"
train = { algorithm = "ppo", size = 6, steps = 600, batch_steps = 300, validation_instances = 4 }
space = { hidden = [8] }
"""
ADDRESS = re.compile(r'inet_addr\("([^"]+)"\)|inet_pton\(AF_INET6, "([^"]+)"')


def is_loopback(text):
    address = ipaddress.ip_address(text)
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


@pytest.mark.skipif(not shutil.which("strace"), reason="strace is not installed")
@pytest.mark.parametrize("command", COMMANDS)
def test_no_socket_leaves_loopback_and_nothing_is_left_behind(command, tmp_path):
    write_suite(tmp_path, generated(2))
    (tmp_path / "sweep.toml").write_text(SWEEP)
    calls = "--trace=bind,connect,sendto,sendmsg,sendmmsg"
    strace = ("strace", "--follow-forks", "--seccomp-bpf", "-s0", calls, "--output=trace")
    with Network() as network:
        machine = network.add_machine()
        machine.run(*strace, "hcp", command, *COMMANDS[command], "--out", "out", cwd=tmp_path)
        assert not machine.processes()
        assert not list(machine.path(machine.home).iterdir())
        assert not list(machine.path(machine.disk).glob("hcp-*"))
    lines = (tmp_path / "trace").read_text(errors="replace").splitlines()
    seen = [(line, four or six) for line in lines for four, six in ADDRESS.findall(line)]
    assert any("connect(" in line for line, _ in seen) and any("bind(" in line for line, _ in seen)
    assert [line for line, address in seen if not is_loopback(address)] == []
    assert [line for line, _ in seen if "htons(53)" in line] == []  # a resolver on loopback
