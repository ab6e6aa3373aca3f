"""Every run that a suite asks for, numbered in the suite's order."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hcp.errors import InputError
from hcp.harness.results.rows import Row
from hcp.harness.suite.file import Suite
from hcp.harness.suite.instances import Entry, Spool, digest, load_set
from hcp.harness.suite.methods import Binding, bind_method, users_code
from hcp.model.definition import Model
from hcp.problems import load_model

# Runs are shuffled among this many instances at a time, which bounds the object store's use.
INSTANCES_AT_ONCE = 512


class Run(NamedTuple):
    number: int
    entry: Entry
    binding: Binding
    seed: int


class Plan:
    """Building one checks the whole suite. Methods outside `only` are numbered, but not loaded."""

    def __init__(self, suite: Suite, spool: Spool, only: Sequence[str] = ()) -> None:
        self.suite, self.spool = suite, spool
        self.models: dict[str, Model] = {}  # by set
        self.code_hashes: dict[str, str | None] = {}  # by set; None for a built-in problem
        self.entries: list[Entry] = []
        self.available: dict[str, int] = {}  # by set of files: how many its sample is out of
        self._only = frozenset(only)
        self.bindings: dict[tuple[str, str], Binding] = {}  # by set and method
        self._slots: dict[str, list[tuple[str, int]]] = {}  # a set's methods and seeds
        names = [method.name for method in suite.tables.methods]
        for name in self._only.difference(names):
            raise InputError(f"--only: the suite has no method {name!r}, only {', '.join(names)}")
        for index in range(len(suite.tables.instances)):
            self._bind_methods(index)
        for index, (name, model) in enumerate(self.models.items()):
            entries, available = load_set(suite, index, model, spool)
            self.entries += entries
            self.available |= {name: available} if available else {}

        self._starts = [0]
        for entry in self.entries:
            self._starts.append(self._starts[-1] + len(self._slots[entry.set]))
        self._entry_index = {(entry.set, entry.name): i for i, entry in enumerate(self.entries)}
        self._slot_index = {
            (name, *slot): i for name, slots in self._slots.items() for i, slot in enumerate(slots)
        }
        self.hashes = np.fromiter(self._hashes(), np.uint64)  # 0 for methods left alone

    def leaves_alone(self, method: str) -> bool:
        return bool(self._only) and method not in self._only

    def position(self, set_name: str, instance: str, method: str, seed: int) -> int | None:
        entry = self._entry_index.get((set_name, instance))
        slot = self._slot_index.get((set_name, method, seed))
        return None if entry is None or slot is None else self._starts[entry] + slot

    def entry_named(self, set_name: str, instance: str) -> Entry | None:
        index = self._entry_index.get((set_name, instance))
        return None if index is None else self.entries[index]

    def run(self, number: int) -> Run:
        index = bisect_right(self._starts, number) - 1
        entry = self.entries[index]
        method, seed = self._slots[entry.set][number - self._starts[index]]
        return Run(number, entry, self.bindings[entry.set, method], seed)

    def hash_under(self, number: int, model_hash: str) -> int:
        """The hash that this run had when its model's text was another."""
        _, entry, binding, seed = self.run(number)
        return _run_hash(entry, binding.digest_under(model_hash), seed)

    def missing(self, finished: np.ndarray) -> np.ndarray:
        return np.flatnonzero((self.hashes != 0) & ~np.isin(self.hashes, finished))

    def shuffled(self, numbers: np.ndarray) -> np.ndarray:
        """In random order, so that no method always meets the same noise."""
        random = np.random.default_rng()
        numbers = random.permutation(numbers)
        entry = np.searchsorted(self._starts, numbers, side="right") - 1
        group = random.permutation(len(self.entries))[entry] // INSTANCES_AT_ONCE
        return numbers[np.argsort(group, kind="stable")]

    def columns(self, run: Run) -> Row:
        """The part of a run's row that is known before it starts."""
        return run.binding.columns | {
            "set": run.entry.set,
            "instance": run.entry.name,
            "seed": run.seed,
            "file": run.entry.file,
            "size": run.entry.size,
            "best_known": run.entry.best_known,
            "instance_hash": run.entry.digest,
            "run_hash": f"{self.hashes[run.number]:016x}",
        }

    def _bind_methods(self, set_index: int) -> None:
        instances = self.suite.tables.instances[set_index]
        try:
            model = load_model(
                self.suite.locate(instances.problem) if instances.is_users else instances.problem
            )
        except InputError as error:
            raise self.suite.refusal(f"instances[{set_index}].problem", error) from None
        self.models[instances.name] = model
        self.code_hashes[instances.name] = users_code(instances, model)
        slots = self._slots[instances.name] = []
        for index, method in enumerate(self.suite.tables.methods):
            if method.sets is not None and instances.name not in method.sets:
                continue
            slots += [(method.name, seed) for seed in self.suite.limits(instances, method).seeds]
            if not self.leaves_alone(method.name):
                binding = bind_method(self.suite, index, instances, model)
                self.bindings[instances.name, method.name] = binding

    def _hashes(self) -> Iterator[int]:
        for entry in self.entries:
            for method, seed in self._slots[entry.set]:
                binding = self.bindings.get((entry.set, method))
                yield _run_hash(entry, binding.digest, seed) if binding else 0


def _run_hash(entry: Entry, binding: bytes, seed: int) -> int:
    instance = repr((entry.set, entry.name, entry.digest)).encode()
    return int(digest(instance, binding, b"%d" % seed), 16)
