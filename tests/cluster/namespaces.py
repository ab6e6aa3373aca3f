"""Machines made of Linux namespaces, on a switch with no route out.

Each has its own network, processes and mounts. All its processes end when the pipe to its first
one closes, so they cannot outlive the test.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

BIN = Path(sys.executable).parent
PATH = f"{BIN}:{os.environ['PATH']}:/usr/sbin:/sbin"
IS_ROOT = os.geteuid() == 0
BRIEF_TRAINING = (
    *("--algorithm", "ppo", "--size", 6, "--steps", 600),
    *("--param", "batch_steps=300", "--param", "validation_instances=4"),
)
OWN_NAMESPACES = ("--net", "--pid", "--fork", "--mount-proc")
_NEW_USER = () if IS_ROOT else ("--user", "--map-root-user")
_SAME_USER = () if IS_ROOT else ("--user", "--preserve-credentials")
_WAIT = ("bash", "-c", "echo; read")


class Network(ExitStack):
    def __init__(self):
        super().__init__()
        trial = ("unshare", *_NEW_USER, *OWN_NAMESPACES, "ip", "link", "add", "type", "veth")
        can_try = all(shutil.which(tool, path=PATH) for tool in ("unshare", "nsenter", "ip"))
        if not can_try or subprocess.run(trial, env={"PATH": PATH}, capture_output=True).returncode:
            pytest.skip("network namespaces are not allowed here, or iproute2 is missing")
        # Each machine mounts a disk of its own here. Ray's sockets need a short path.
        self.disk = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="n", dir="/tmp")))
        switch = self._hold("unshare", *_NEW_USER, "--net")
        self._on_switch = ("nsenter", f"--target={switch.pid}", *_SAME_USER, "--net")
        self._ip("link add name switch up type bridge")
        self._count = 0

    def add_machine(self):
        self._count += 1
        holder = self._hold(*self._on_switch, "unshare", *OWN_NAMESPACES)
        machine = Machine(holder, f"10.77.0.{self._count}", self.disk)
        port = f"port{self._count}"
        self._ip(f"link add name {port} type veth peer name eth0 netns {machine.first.pid}")
        self._ip(f"link set dev {port} master switch up")
        machine.shell(
            f"ip link set lo up; ip address add {machine.address}/24 dev eth0; ip link set eth0 up;"
            f"mount -t tmpfs disk {self.disk}; mkdir {machine.home}"
        )
        return machine

    def _ip(self, words):
        subprocess.run([*self._on_switch, "ip", *words.split()], env={"PATH": PATH}, check=True)

    def _hold(self, *command):
        holder = subprocess.Popen([*command, *_WAIT], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.enter_context(holder).stdout.readline()
        return holder


class Machine:
    def __init__(self, holder, address, disk):
        self._holder, self.address, self.disk, self.home = holder, address, disk, disk / "home"
        (self.first,) = psutil.Process(holder.pid).children()
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith("RAY_")
        } | {
            "PATH": PATH,
            "HOME": str(self.home),
            "TMPDIR": str(disk),
            # Compiling each model again on each machine would only take time.
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
        }

    def start(self, *command, **options):
        enter = ("nsenter", f"--target={self.first.pid}", *_SAME_USER, "--net", "--pid", "--mount")
        words = [*enter, "env", f"--chdir={options.pop('cwd', '/')}", *map(str, command)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(
            words, env=self.environment, stdin=subprocess.DEVNULL, **pipes | options
        )

    def run(self, *command, **options):
        return finish(self.start(*command, **options))

    def shell(self, script):
        return self.run("bash", "-ec", script)

    def path(self, path):
        """Where the test finds a file that only this machine has."""
        return Path(f"/proc/{self.first.pid}/root{path}")

    def processes(self):
        own, found = os.readlink(f"/proc/{self.first.pid}/ns/pid"), []
        for process in map(_process, psutil.pids()):
            with suppress(OSError, psutil.Error):
                is_here = process and os.readlink(f"/proc/{process.pid}/ns/pid") == own
                if is_here and process != self.first and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
        return found

    def pull_the_plug(self):
        self._holder.stdin.close()
        self._holder.wait()


def finish(process, code=0):
    output, _ = process.communicate(timeout=600)
    assert process.returncode == code, output
    return output


def wait_until(condition, running=None, seconds=300):
    """Fail at once if the process `running` ends first."""
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert running is None or running.poll() is None, running.communicate()[0]
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.1)
    return outcome


def _process(pid):
    with suppress(psutil.Error):
        return psutil.Process(pid)
