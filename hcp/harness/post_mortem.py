"""Reading what a dead worker and its watchdog left behind."""

from pathlib import Path
from typing import NamedTuple

from hcp.harness import watchdog
from hcp.harness.privacy import anonymous
from hcp.harness.rows import Row, fault_columns


class Finding(NamedTuple):
    run: int | None  # None if the worker died between runs
    columns: Row
    is_certain: bool  # that the run itself was the cause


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
        cause = crash[0].removeprefix("Fatal Python error: ")
        place = next((line.strip() for line in crash if line.startswith("  File")), "native code")
        columns = fault_columns("crash", anonymous(f"{cause}, under {place}"))
    else:
        columns = fault_columns(
            "crash", "the worker exited or was killed, perhaps for lack of memory"
        )
    columns |= {"seconds": seconds, "peak_memory": notice.memory}
    return Finding(notice.run if notice.run >= 0 else None, columns, bool(notice.verdict or crash))
