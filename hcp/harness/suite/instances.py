"""Reading or generating a suite's instances once, before any run starts."""

import hashlib
import json
import os
import pickle
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from typing import IO

import numpy as np

from hcp.errors import InputError
from hcp.harness.suite.best_known import BestKnown
from hcp.harness.suite.data_files import File, files_of, table_of
from hcp.harness.suite.file import InstanceSet, Suite
from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.storage.fetching import named_in
from hcp.storage.location import Location

Known = dict[str, float | None]  # best known values, by instance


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


def load_set(suite: Suite, index: int, model: Model, spool: Spool) -> tuple[list[Entry], int]:
    """The set's sample, and the number of files that it is a sample of."""
    instances = suite.tables.instances[index]
    key = "set"
    try:
        model.check_settings(instances.set)
        key = "files"
        files = files_of(suite, instances) if instances.files else []
        key = "best_known"
        known = _best_known(suite, instances, model, files)
        key = "generate" if instances.generate else "files"
        if instances.generate:
            entries = list(_generated(suite, instances, model, known, spool))
        else:
            entries = list(_read(suite, instances, model, files, known, spool))
    except InputError as error:
        raise suite.refusal(f"instances[{index}].{key}", error) from None
    return entries, max(len(files), instances.available or 0)


def _best_known(suite: Suite, instances: InstanceSet, model: Model, files: list[File]) -> Known:
    if (table := table_of(suite, instances)) is None:
        return {}
    best = BestKnown(table, instances.best_known_column, model.name)
    known = {file.name: best.of_file(file.place) for file in files}
    for seed in instances.generate.seeds if instances.generate else ():
        known[_seed_name(seed)] = best.of_name(_seed_name(seed))
    if not best.has_named_any:
        raise InputError(f"{instances.best_known} names none of this set's instances")
    return known


def _seed_name(seed: int) -> str:
    return f"{seed:03d}"


def _generated(
    suite: Suite, instances: InstanceSet, model: Model, known: Known, spool: Spool
) -> Iterator[Entry]:
    assert instances.generate is not None
    size = instances.generate.size
    for seed in instances.generate.seeds[:: suite.step(instances)]:
        instance, name = model.generate(size, seed, instances.set), _seed_name(seed)
        content = _content_digest(model.write(instance).encode(), instances)
        yield Entry(instances.name, name, "", size, content, known.get(name), spool.add(instance))


def _read(
    suite: Suite,
    instances: InstanceSet,
    model: Model,
    files: list[File],
    known: Known,
    spool: Spool,
) -> Iterator[Entry]:
    for path, name, shown in files[:: suite.step(instances)]:
        instance = model.load(path, instances.set)
        sources = [path, *named_in(path.parent, instances.set.values())]
        content = _content_digest(b"".join(map(Location.read, sources)), instances)
        size, offset = _size(instance), spool.add(instance)
        yield Entry(instances.name, name, shown, size, content, known.get(name), offset)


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
