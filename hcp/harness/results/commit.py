"""Which commit of hcp is running."""

import json
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import hcp

DIGITS = 10
_SOURCES = ("hcp", "native")  # a change anywhere else cannot alter a run


@cache
def running_commit() -> str | None:
    """That of a clone, or of the git URL that pip installed. A wheel has only its version."""
    root = Path(hcp.__file__).resolve().parents[1]
    if (root / ".git").exists():
        return commit_of(root)
    with suppress(metadata.PackageNotFoundError, KeyError, TypeError, ValueError):
        origin = json.loads(metadata.distribution("hcp").read_text("direct_url.json") or "")
        return str(origin["vcs_info"]["commit_id"])[:DIGITS]
    return None


def commit_of(clone: Path) -> str | None:
    """With git's own suffix, -dirty, if the sources differ from it."""

    def git(*words: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(clone), *words]
        return subprocess.run(command, capture_output=True, check=True, timeout=10).stdout.decode()

    with suppress(OSError, subprocess.SubprocessError, UnicodeError):
        is_dirty = bool(git("status", "--porcelain", "--", *_SOURCES))
        return git("rev-parse", "HEAD")[:DIGITS] + "-dirty" * is_dirty
    return None
