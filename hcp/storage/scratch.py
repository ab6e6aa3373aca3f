"""Temporary folders that go even when the process that made them is killed."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

JANITOR = "hcp-janitor"  # in the command line of a process that removes one
# Names a private Ray's scratch folder. Processes with this variable are killed along with that Ray.
RAY_MARK = "HCP_RAY_FOLDER"
# Input that ends without a line means that the owner died. Its children may write for a moment
# longer, hence the loop. The subshell survives Ray, which kills a worker's direct children.
_SCRIPT = """(
    read _ || for _ in 1 2 3 4 5; do [ -e "$1" ] || break; rm -rf -- "$1"; sleep 2; done
); exit"""


@contextmanager
def scratch_folder(parent: str | None = None) -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(prefix="hcp-", dir=parent))
    with removed_afterwards(folder):
        yield folder


@contextmanager
def removed_afterwards(folder: Path) -> Iterator[None]:
    janitor = subprocess.Popen(
        ["/bin/sh", "-c", _SCRIPT, JANITOR, folder.absolute()],
        env={"PATH": os.environ.get("PATH", os.defpath)},  # so that Ray's clearing up spares it
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        yield
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        janitor.communicate(b"\n")
