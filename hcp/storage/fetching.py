"""Local copies of remote files, for code that knows only paths, such as a model's reader."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hcp.errors import InputError
from hcp.storage.location import Location
from hcp.storage.scratch import scratch_folder


@contextmanager
def local_copy(file: Location, settings: Iterable[object] = ()) -> Iterator[Path]:
    """The file, with those beside it that `settings` name. Errors name the original."""
    if file.local:
        yield file.as_path()
        return
    with scratch_folder() as root:
        copy = copy_under(root, file)
        for other in named_in(file.parent, settings):
            if not other.local:
                copy_under(root, other)
        try:
            yield copy
        except InputError as error:
            folder = str(file.parent).partition("?")[0]
            raise type(error)(str(error).replace(str(copy.parent), folder)) from None


def copy_under(root: Path, file: Location) -> Path:
    """Files keep their places, so that relative paths between them still hold."""
    copy = place_under(root, file)
    Location(copy).write(file.read())
    return copy


def place_under(root: Path, file: Location) -> Path:
    return root / os.path.normpath(f"/{file.path}").lstrip("/")


def named_in(folder: Location, settings: Iterable[object]) -> list[Location]:
    """The files that settings name from this folder, such as a separate matrix."""
    names = (os.fspath(value) for value in settings if isinstance(value, str | Path))
    found = []
    for name in names:
        try:
            other = folder.locate(name)
            found += [other] if other.is_file() else []
        except ValueError:  # most settings name no file at all
            continue
    return found
