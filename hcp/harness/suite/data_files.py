"""Finding a set's files. A path may start with `${NAME}` or `${NAME:-default}`."""

import glob
import os
import re
from collections.abc import Callable
from pathlib import Path

from hcp.errors import InputError
from hcp.harness.suite.file import InstanceSet, Suite

_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")


def table_of(suite: Suite, instances: InstanceSet) -> Path | None:
    """Its best known values."""
    given = instances.best_known
    return None if given is None else suite.locate(_expanded(given))


def files_of(suite: Suite, instances: InstanceSet) -> dict[str, str]:
    """The name of each file, by its path from the suite."""
    folder, table = suite.path.parent, table_of(suite, instances)
    patterns = instances.files or ()
    root = os.path.commonpath([os.path.abspath(folder / _fixed_folder(p)) for p in patterns])
    return {
        file: os.path.relpath(folder / file, root)
        for pattern in patterns
        for file in _matches(folder, pattern)
        if not (table and table.exists() and table.samefile(folder / file))
    }


def _expanded(path: str, escape: Callable[[str], str] = str) -> str:
    """A folder from the environment is relative to the current one, and a default to the suite."""
    if start := _VARIABLE.match(path):
        if folder := os.environ.get(start[1]):
            return escape(os.path.abspath(os.path.expanduser(folder))) + path[start.end() :]
        if start[2] is not None:
            path = start[2] + path[start.end() :]
    return os.path.expanduser(path)


def _matches(folder: Path, pattern: str) -> list[str]:
    found = [_expanded(pattern)]
    if not (folder / found[0]).is_file():
        found = glob.glob(_expanded(pattern, glob.escape), root_dir=folder, recursive=True)
    if files := sorted(os.path.normpath(file) for file in found if (folder / file).is_file()):
        return files
    cause = f"no file matches {_expanded(pattern)!r}, relative to the suite file"
    if start := _VARIABLE.match(pattern):
        rest = pattern[start.end() :].lstrip("/")
        cause += f"; set the environment variable {start[1]} to the folder that has {rest}"
    raise InputError(cause)


def _fixed_folder(pattern: str) -> Path:
    """Names are relative to this, so that they stay the same when files are added."""
    plain = Path(_expanded(pattern, lambda folder: re.sub(r"[*?[]", "_", folder)))
    depth = next(i for i, folder in enumerate(plain.parents) if not glob.has_magic(str(folder)))
    return Path(_expanded(pattern)).parents[depth]
