"""Finding a set's files. A path may start with `${NAME}` or `${NAME:-default}`."""

import glob
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hcp.errors import InputError
from hcp.harness.suite.file import InstanceSet, Suite
from hcp.storage.location import Location, is_uri

_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")


class File(NamedTuple):
    place: Location
    name: str
    shown: str  # its path from the suite, if the suite gives it so, and else its name


def table_of(suite: Suite, instances: InstanceSet) -> Location | None:
    """Its best known values."""
    given = instances.best_known
    return None if given is None else suite.locate(_expanded(given))


def files_of(suite: Suite, instances: InstanceSet) -> list[File]:
    table, patterns = table_of(suite, instances), instances.files or ()
    root = os.path.commonpath([_absolute(_fixed_folder(suite, pattern)) for pattern in patterns])
    files: dict[str, File] = {}
    for pattern in patterns:
        is_relative = not (os.path.isabs(path := _expanded(pattern)) or is_uri(path))
        for place in _matches(suite, pattern):
            name = os.path.relpath(_absolute(place), root)
            from_suite = os.path.relpath(_absolute(place), _absolute(suite.path.parent))
            if not (table and table.identity == place.identity):
                files.setdefault(name, File(place, name, from_suite if is_relative else name))
    return list(files.values())


def _absolute(place: Location) -> str:
    """Links are not followed, so that names are as the suite writes them."""
    return os.path.abspath(place.as_path()) if place.local else f"/{place.path.lstrip('/')}"


def _expanded(path: str, escape: Callable[[str], str] = str) -> str:
    """A folder from the environment is relative to the current one, and a default to the suite."""
    if start := _VARIABLE.match(path):
        folder, rest = os.environ.get(start[1]), path[start.end() :]
        if folder and is_uri(folder):
            folder, mark, query = folder.partition("?")
            return folder.rstrip("/") + rest.replace("?", "%3F") + mark + query
        if folder:
            return escape(os.path.abspath(os.path.expanduser(folder))) + rest
        if start[2] is not None:
            path = start[2] + rest
    return os.path.expanduser(path)


def _matches(suite: Suite, pattern: str) -> list[Location]:
    if (whole := suite.locate(_expanded(pattern))).is_file():
        return [whole]
    if whole.local and not is_uri(_expanded(pattern)):
        folder = suite.path.parent if suite.path.local else Location("/")
        found = [folder.locate(file) for file in folder.glob(_expanded(pattern, glob.escape))]
    else:
        folder = _fixed_folder(suite, pattern)
        rest = os.path.relpath(_absolute(whole), _absolute(folder))
        found = [folder / file for file in folder.glob(rest)]
    if found:
        return found
    cause = f"no file matches {_expanded(pattern)!r}, relative to the suite file"
    if start := _VARIABLE.match(pattern):
        rest = pattern[start.end() :].lstrip("/")
        cause += f"; set the environment variable {start[1]} to the folder that has {rest}"
    raise InputError(cause)


def _fixed_folder(suite: Suite, pattern: str) -> Location:
    """Names are relative to this, so that they stay the same when files are added."""
    if is_uri(_expanded(pattern)):
        folder = Location(_expanded(pattern)).parent
        for _ in Path(folder.path).parts:
            folder = folder.parent if glob.has_magic(folder.path) else folder
        return folder
    plain = Path(_expanded(pattern, lambda folder: re.sub(r"[*?[]", "_", folder)))
    depths = (i for i, folder in enumerate(plain.parents) if not glob.has_magic(str(folder)))
    path, depth = Path(_expanded(pattern)), next(depths, None)
    return suite.locate(str(path if depth is None else path.parents[depth]))
