"""Reading what a dead worker and its watchdog left behind."""

import re
from pathlib import Path
from typing import NamedTuple

from hcp.harness.results.rows import Row, fault_columns
from hcp.harness.running import watchdog
from hcp.harness.suite.methods import Solver
from hcp.model.definition import Model
from hcp.model.loading.source import MODULE_PREFIX

_FRAME = re.compile(r'  File "(.*)", line (\d+) in (.*)')


class Finding(NamedTuple):
    run: int | None  # None if the worker died between runs
    columns: Row
    is_certain: bool  # that the run itself was the cause
    stack: tuple[str, ...] = ()  # Python's at a crash, innermost first


def post_mortem(path: str) -> Finding:
    """Why a worker died. This runs on its node."""
    notice = watchdog.Notice.from_buffer_copy(Path(path).read_bytes())
    crash = Path(f"{path}.crash").read_text(errors="replace").splitlines()
    seconds = notice.ended - notice.started
    if notice.verdict == watchdog.HANG:
        columns = fault_columns("hang", f"it did not stop, and was ended after {seconds:.0f} s")
    elif notice.verdict == watchdog.MEMORY:
        message = f"it passed its memory limit, and was ended at {notice.memory / 1e6:,.0f} MB"
        columns = fault_columns("memory_limit", message)
    elif crash:
        columns = fault_columns("crash", crash[0].removeprefix("Fatal Python error: "))
    else:
        columns = fault_columns(
            "crash", "the worker exited or was killed, perhaps for lack of memory"
        )
    columns |= {
        "seconds": seconds,
        "cpu_seconds": notice.cpu_seconds,
        "peak_memory": notice.memory - notice.leftover,
    }
    run = notice.run if notice.run >= 0 else None
    return Finding(run, columns, bool(notice.verdict or crash), tuple(crash))


def with_culprit(finding: Finding, solver: Solver) -> Row:
    """Name the code that was running. Python's stack ends at hcp's call into compiled code."""
    if finding.columns["stop_reason"] not in ("crash", "hang"):
        return finding.columns
    model = solver.model
    is_users = model.module.__name__.startswith(MODULE_PREFIX)
    if line := is_users and _own_line(model, finding.stack):
        place = f"at {line}"
    elif solver.baseline:
        place = f"in the baseline {solver.baseline}"
    elif is_users:
        place = f"while running the model {model.path.name}"
        if finding.stack and not getattr(model.module, "CHECK_INDICES", True):
            place += "; set CHECK_INDICES = True there to find an index out of range"
    else:
        place = f"while running the model {model.name}"
    return finding.columns | {"error": f"{finding.columns['error']}, {place}"}


def _own_line(model: Model, stack: tuple[str, ...]) -> str | None:
    """The innermost line in the model's file, or in one beside it."""
    # The fault handler writes paths with escapes for all but ASCII.
    folder = Path(str(model.path.parent).encode("ascii", "backslashreplace").decode())
    for frame in filter(None, map(_FRAME.fullmatch, stack)):
        if Path(frame[1]).parent == folder:
            return f"{Path(frame[1]).name}, line {frame[2]}, in {frame[3]}"
    return None
