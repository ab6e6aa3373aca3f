"""The parent of an outside program, which ends all that the program started and counts its use.

As a subreaper it inherits every orphan, so no new group, session or double fork gets away. It is a
process of its own so that it outlives a killed worker. It is run as a script, and imports little.

Arguments: a socket's descriptor, the time limit, and the command. It writes two lines to the
socket, one at the start and one at the end, and takes the socket's closing as an order to stop.
"""

import ctypes
import os
import resource
import select
import signal
import sys
import time

NAME = "hcp-keeper"
GRACE = 0.5  # seconds from the request to stop until the kill
LONGEST_KILLING = 10.0  # seconds; a process of another user, or stuck in a device, cannot be ended
PR_SET_NAME, PR_SET_CHILD_SUBREAPER = 15, 36


class Family:
    """The program and all its descendants."""

    def __init__(self, command: list[str], owner: int) -> None:
        self._owner = owner
        self._signals, wakeup = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        signal.set_wakeup_fd(wakeup, warn_on_full_buffer=False)
        for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, lambda *_: None)
        self.code: int | None = None
        self.is_gone = False
        self.started = time.perf_counter()
        self._program = os.posix_spawnp(
            command[0], command, os.environ, setpgroup=0, setsigdef=(signal.SIGPIPE, signal.SIGXFSZ)
        )

    def wait(self, deadline: float, for_all: bool) -> bool:
        """Whether the deadline came before the end, and before any order to stop."""
        while not (self.is_gone if for_all else self.code is not None):
            left = deadline - time.perf_counter()
            ready = select.select([self._owner, self._signals], [], [], min(max(left, 0), 3600))[0]
            heard = os.read(self._signals, 4096) if self._signals in ready else b""
            self._reap()
            if self._owner in ready or set(heard) - {signal.SIGCHLD}:
                break
            if left <= 0:
                return self.code is None
        return False

    def signal(self, number: int) -> None:
        for pid in _descendants():
            try:  # noqa: SIM105, since contextlib is slow to import
                os.kill(pid, number)
            except OSError:
                pass

    def kill(self) -> None:
        deadline = time.perf_counter() + LONGEST_KILLING
        while not self.is_gone and time.perf_counter() < deadline:
            self.signal(signal.SIGKILL)
            time.sleep(0.001)
            self._reap()

    def _reap(self) -> None:
        try:
            while (child := os.waitpid(-1, os.WNOHANG))[0]:
                if child[0] == self._program:
                    self.code = os.waitstatus_to_exitcode(child[1])
        except ChildProcessError:
            self.is_gone = True


def _descendants() -> list[int]:
    children: dict[int, list[int]] = {}
    for name in filter(str.isdecimal, os.listdir("/proc")):
        try:
            with open(f"/proc/{name}/stat", "rb") as file:
                parent = int(file.read().rpartition(b")")[2].split()[1])
        except (OSError, IndexError):
            continue
        children.setdefault(parent, []).append(int(name))
    found = children.pop(os.getpid(), [])
    for pid in found:
        found.extend(children.pop(pid, ()))
    return found


def keep(owner: int, seconds: float, command: list[str]) -> None:
    try:
        family = Family(command, owner)
    except OSError as error:
        sys.exit(error.strerror)
    try:
        _tell(owner, family.started)
        timed_out = family.wait(family.started + seconds, for_all=False)
        if timed_out:
            family.signal(signal.SIGTERM)
            family.wait(time.perf_counter() + GRACE, for_all=True)
        ended = time.perf_counter()
    finally:
        family.kill()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    code = -signal.SIGKILL if family.code is None else family.code
    _tell(owner, code, timed_out, ended, used.ru_utime + used.ru_stime, used.ru_maxrss * 1024)


def _tell(owner: int, *numbers: float) -> None:
    os.write(owner, " ".join(str(float(number)) for number in numbers).encode() + b"\n")


def main(owner: str, seconds: str, *command: str) -> None:
    prctl, zero = ctypes.CDLL(None).prctl, ctypes.c_ulong(0)
    prctl(PR_SET_NAME, NAME.encode(), zero, zero, zero)
    os.set_inheritable(int(owner), False)
    if os.fork():  # Ray kills a worker's direct children, so the work is a grandchild's
        os.close(int(owner))
        os.wait()
    else:
        prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), zero, zero, zero)
        keep(int(owner), float(seconds), list(command))
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
