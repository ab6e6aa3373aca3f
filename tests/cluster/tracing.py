"""Running a command under strace, to see where its sockets go."""

import ipaddress
import re
import shutil

import pytest

STRACE = (
    *("strace", "--follow-forks", "--seccomp-bpf", "-s0", "--output=trace"),
    "--trace=bind,connect,sendto,sendmsg,sendmmsg",
)
ADDRESS = re.compile(r'inet_addr\("([^"]+)"\)|inet_pton\(AF_INET6, "([^"]+)"')
needs_strace = pytest.mark.skipif(not shutil.which("strace"), reason="strace is not installed")


def is_loopback(text):
    address = ipaddress.ip_address(text)
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def assert_kept_to_loopback(folder, listens=True):
    lines = (folder / "trace").read_text(errors="replace").splitlines()
    seen = [(line, four or six) for line in lines for four, six in ADDRESS.findall(line)]
    assert any("connect(" in line for line, _ in seen)
    assert not listens or any("bind(" in line for line, _ in seen)
    assert [line for line, address in seen if not is_loopback(address)] == []
    assert [line for line, _ in seen if "htons(53)" in line] == []  # a resolver on loopback


def assert_nothing_is_left(machine):
    assert not machine.processes()
    assert not list(machine.path(machine.home).iterdir())
    assert not list(machine.path(machine.disk).glob("hcp-*"))
