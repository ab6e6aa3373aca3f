"""Reading or generating a suite's instances once, before any run starts."""

import glob
import hashlib
import json
import os
import pickle
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import IO

import numpy as np

from hcp.errors import InputError
from hcp.harness.suite.best_known import BestKnown
from hcp.harness.suite.file import InstanceSet, Suite
from hcp.model.definition import Model
from hcp.model.protocols import Instance


@dataclass(frozen=True, slots=True)
class Entry:
    """An instance of a set. Its content waits on disk, so that large suites stay out of memory."""

    set: str
    name: str
    file: str  # relative to the suite; empty for a generated instance
    size: int
    digest: str
    best_known: float | None
    offset: int


class Spool:
    """Instances as they were when the suite was checked, whatever happens to their files."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def add(self, instance: Instance) -> int:
        offset = self._file.seek(0, os.SEEK_END)
        pickle.dump(instance, self._file, protocol=pickle.HIGHEST_PROTOCOL)
        return offset

    def read(self, entry: Entry) -> Instance:
        self._file.seek(entry.offset)
        return pickle.load(self._file)


def digest(*parts: bytes) -> str:
    return hashlib.blake2b(b"\0".join(parts), digest_size=8).hexdigest()


def load_set(suite: Suite, index: int, model: Model, spool: Spool) -> list[Entry]:
    instances = suite.tables.instances[index]
    key = "set"
    try:
        model.check_settings(instances.set)
        key = "best_known"
        best = None
        if instances.best_known is not None:
            path = suite.locate(instances.best_known)
            best = BestKnown(path, instances.best_known_column, model.name)
        key, source = ("generate", _generated) if instances.generate else ("files", _read)
        entries = list(source(suite, instances, model, best, spool))
        key = "best_known"
        if best and not best.has_named_any:
            raise InputError(f"{instances.best_known} names none of this set's instances")
    except InputError as error:
        raise suite.refusal(f"instances[{index}].{key}", error) from None
    return entries


def _generated(
    suite: Suite, instances: InstanceSet, model: Model, best: BestKnown | None, spool: Spool
) -> Iterator[Entry]:
    assert instances.generate is not None
    size = instances.generate.size
    for seed in instances.generate.seeds:
        instance = model.generate(size, seed, instances.set)
        name = f"{seed:03d}"
        content = _content_digest(model.write(instance).encode(), instances)
        known = best.of_name(name) if best else None
        yield Entry(instances.name, name, "", size, content, known, spool.add(instance))


def _read(
    suite: Suite, instances: InstanceSet, model: Model, best: BestKnown | None, spool: Spool
) -> Iterator[Entry]:
    folder = suite.path.parent
    patterns = [os.path.expanduser(pattern) for pattern in instances.files or ()]
    root = os.path.commonpath([os.path.abspath(folder / _fixed_folder(p)) for p in patterns])
    table = instances.best_known and suite.locate(instances.best_known)
    for file in dict.fromkeys(file for pattern in patterns for file in _matches(folder, pattern)):
        path = folder / file
        if table and path.samefile(table):
            continue
        instance = model.load(path, instances.set)
        name = os.path.relpath(path, root)
        shown = name if os.path.isabs(file) else file
        content = _content_digest(
            b"".join(map(Path.read_bytes, _sources(path, instances))), instances
        )
        known = best.of_file(path) if best else None
        yield Entry(
            instances.name, name, shown, _size(instance), content, known, spool.add(instance)
        )


def _sources(path: Path, instances: InstanceSet) -> list[Path]:
    """An instance's file, and those beside it that settings name, such as a separate matrix."""
    named = (path.parent / value for value in instances.set.values() if isinstance(value, str))
    return [path, *filter(os.path.isfile, named)]


def _size(instance: Instance) -> int:
    """The length of its longest array: its stops, items or jobs."""
    if isinstance(instance, np.ndarray):
        return len(instance) if instance.ndim else 0
    if is_dataclass(instance):
        instance = tuple(getattr(instance, field.name) for field in fields(instance))
    return max(map(_size, instance), default=0) if isinstance(instance, tuple) else 0


def _content_digest(text: bytes, instances: InstanceSet) -> str:
    """Of the text rather than the loaded object, which changes shape as hcp develops."""
    return digest(text, json.dumps(instances.set, sort_keys=True).encode())


def _matches(folder: Path, pattern: str) -> list[str]:
    is_file = (folder / pattern).is_file()
    found = [pattern] if is_file else glob.glob(pattern, root_dir=folder, recursive=True)
    files = sorted(os.path.normpath(file) for file in found if (folder / file).is_file())
    if not files:
        raise InputError(f"no file matches {pattern!r}, relative to the suite file")
    return files


def _fixed_folder(pattern: str) -> Path:
    """Names are relative to this, so that they stay the same when files are added."""
    return next(folder for folder in Path(pattern).parents if not glob.has_magic(str(folder)))
