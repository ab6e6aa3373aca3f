"""A model as the rest of hcp sees it: its hooks, with a default for each optional one."""

import hashlib
import linecache
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from hcp.errors import InputError, ModelError, Violation
from hcp.model.drawing import panels_of
from hcp.model.faults import call_hook
from hcp.model.fields.arrays import lengths_of
from hcp.model.hooks import HOOKS
from hcp.model.jitted import Jitted
from hcp.model.layout import layout_of
from hcp.model.loading import json_data
from hcp.model.loading.marking import is_hook
from hcp.model.loading.misnaming import naming_notes
from hcp.model.loading.source import Source, package_files
from hcp.model.loading.validation import validate, validate_array_size
from hcp.model.protocols import Data, Function, Instance
from hcp.model.running.interpreted import Interpreter, check_length
from hcp.model.running.randomness import seeded
from hcp.model.settings import Settings, accepted_by, arguments_for
from hcp.pictures.panel import Panel
from hcp.storage.fetching import local_copy
from hcp.storage.location import Location

_HOOKS_WITH_SETTINGS = [name for name, hook in HOOKS.items() if hook.takes_settings]
_DRAWS = re.compile(r"random(?!\.(default_rng|Generator|Random))|\.(rvs|sample)\b")
_UNREACHED = -1  # in a selection, a row that a solution ends before


class Model:
    """An *instance* is what a file holds, with its rows; *data* is what the recurrence runs on."""

    def __init__(
        self,
        name: str,
        module: ModuleType,
        reload: tuple[Callable[..., "Model"], tuple[object, ...]],
        files: Source | None = None,
    ) -> None:
        """`reload` makes the same model in another process. A built-in one has no `files`."""
        self.name, self.module, self._reload = name, module, reload
        self.path = Path(module.__file__ or name)
        try:
            validate(module)
            self.layout = layout_of(module.State)
            validate_array_size(module, self.layout.arrays)
        except (ModelError, NameError) as error:
            raise ModelError(f"{self.path}: {error}") from None
        self.family: str = getattr(module, "FAMILY", name)
        self.sense: str = module.SENSE
        self.minimise = self.sense in ("min", "minimax")
        self.takes_worst = self.sense in ("minimax", "maximin")  # of the rewards, not their sum
        self.ends_early = self.has("is_final")
        self.monotone = bool(getattr(module, "MONOTONE", False))
        self.items: str = getattr(module, "ITEMS", "actions")
        self.guides: dict[str, Function] = getattr(module, "GUIDES", {})
        self.suffix: str = getattr(module, "SUFFIX", ".txt" if self.has("write") else ".json")
        self.is_users = files is not None
        self.naming_notes = naming_notes(module, files) if files else ()
        self._draws = files is not None and any(_DRAWS.search(text) for _, text in files.texts)
        if files:
            self.digest = files.digest

    def __reduce__(self) -> tuple[object, ...]:
        return self._reload

    @cached_property
    def digest(self) -> str:
        """A hash of the source: of a user's files, or of a built-in problem's packages."""
        texts = [file.read_bytes() for file in package_files(self.module)]
        return hashlib.blake2b(b"\0".join([self.name.encode(), *texts]), digest_size=8).hexdigest()

    @property
    def source(self) -> str:
        return "".join(linecache.getlines(str(self.path)))

    def has(self, hook: str) -> bool:
        return is_hook(hook, getattr(self.module, hook, None))

    def seeded(self, seed: int) -> AbstractContextManager[None]:
        """The generators are the whole process's, so only a model that may draw touches them."""
        return seeded(seed if self._draws else None)

    def call(
        self, hook: str, *args: object, settings: Settings = None, default: object = None
    ) -> Any:
        """What a Python hook returns, or `default` where the model has none."""
        if not self.has(hook):
            return default
        function = getattr(self.module, hook)
        Jitted.era += 1  # any global may have changed since the last hook
        return call_hook(function, *args, **arguments_for(function, settings))

    def check_settings(self, settings: Settings) -> None:
        if not settings:
            return
        hooks = [getattr(self.module, name) for name in _HOOKS_WITH_SETTINGS if self.has(name)]
        known = sorted({key for hook in hooks for key in accepted_by(hook)})
        for key in settings.keys() - set(known):
            others = f"only {', '.join(known)}" if known else "nor any other"
            raise InputError(f"{self.name} has no setting {key!r}, {others}")
        for hook in hooks:
            arguments_for(hook, settings)

    def load(self, source: Any, settings: Settings = None) -> Instance:
        """The instance in a file, a mapping or a data frame. An instance is returned as it is."""
        self.check_settings(settings)
        if isinstance(source, str | os.PathLike | Location):
            with local_copy(Location.of(source), (settings or {}).values()) as path:
                return self._read(path, settings)
        if type(source).__name__ == "Data" and not isinstance(source, self.module.Data):
            source = source._asdict()  # from the user's own import of the model's file
        if not isinstance(source, Mapping) and not hasattr(source, "columns"):
            if isinstance(source, getattr(self.module, "Instance", self.module.Data)):
                return source
            if not hasattr(self.module, "Instance") and self.has("read") and self.has("build"):
                return source  # whatever the model's own reader returns
        if self.has("from_python"):
            return self.call("from_python", source, settings=settings)
        return json_data.from_mapping(source, self.module.Data)

    def _read(self, path: Path, settings: Settings) -> Instance:
        if not self.has("read"):
            return json_data.read_json(path, self.module.Data)
        try:
            if not path.is_fifo():
                path.open("rb").close()
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        return self.call("read", path, settings=settings)

    def generate(self, size: int, seed: int, settings: Settings = None) -> Instance:
        if not self.has("generate"):
            raise InputError(f"{self.name} has no generator: its model needs generate(size, seed)")
        self.check_settings(settings)
        with self.seeded(seed):
            return self.call("generate", size, seed, settings=settings)

    def write(self, instance: Instance) -> str:
        if self.has("write"):
            return self.call("write", instance)
        if not isinstance(instance, self.module.Data):
            raise ModelError(f"{self.path}: instances that are not Data need write(instance)")
        return json_data.write_json(instance)

    def build(self, instance: Instance, settings: Settings = None) -> Data:
        data = self.call("build", instance, settings=settings, default=instance)
        if not isinstance(data, self.module.Data):
            raise ModelError(f"{self.path}: expected a Data, but got a {type(data).__name__}")
        return data

    def sizes(self, data: Data) -> tuple[int, int, int]:
        """The number of stages, of actions, and of possible members of a set."""
        stages, actions = self._count("stages", data), self._count("actions", data)
        has_own = self.has("set_size")
        return stages, actions, self._count("set_size", data) if has_own else max(stages, actions)

    def array_lengths(self, data: Data) -> tuple[int, ...]:
        names = self.layout.arrays
        return lengths_of(names, self.call("array_size", data), self.path) if names else ()

    def _count(self, hook: str, data: Data) -> int:
        count = self.call(hook, data)
        if not isinstance(count, int | np.integer) or not 0 <= count <= 10**6:
            raise ModelError(f"{self.path}: {hook} must be from 0 to 1,000,000, not {count!r}")
        return int(count)

    def rows(self, data: Data) -> np.ndarray:
        """The file's row of each item: of each action, or of each stage."""
        if self.has("rows"):
            return np.asarray(self.call("rows", data))
        return np.arange(self._count(self.items, data))

    def decode(self, data: Data, actions: Sequence[int]) -> list[int]:
        if self.has("decode"):
            return [int(row) for row in self.call("decode", data, np.array(actions, np.int64))]
        rows, taken = self.rows(data), np.array(actions, np.int64)
        if self.items == "actions":
            return rows[taken].tolist()
        padded = np.full(len(rows), _UNREACHED)
        padded[: len(taken)] = taken
        return _up_to_the_end(padded[np.argsort(rows)].tolist())

    def encode(self, data: Data, solution: Sequence[int]) -> list[int]:
        if self.has("encode"):
            return [int(action) for action in self.call("encode", data, list(solution))]
        if self.has("decode"):
            raise ModelError(f"{self.path}: a model with decode needs encode to take a solution")
        rows, stages = self.rows(data).tolist(), self._count("stages", data)
        check_length(self, stages, len(solution))
        if self.items == "stages":
            taken = [int(solution[row]) if row < len(solution) else _UNREACHED for row in rows]
            return _up_to_the_end(taken) if self.ends_early else taken
        actions = {row: action for action, row in enumerate(rows)}
        for row in set(solution) - actions.keys():
            raise Violation(f"{row} is not one of the {len(rows)} actions")
        return [actions[row] for row in solution]

    def objective(self, data: Data, total: float) -> float:
        """A total of rewards, in the file's units."""
        scale = self.call("scale", data, default=1)
        return total if scale == 1 else total / np.asarray(scale).item()

    def check(
        self, instance: Instance, solution: Sequence[int], settings: Settings = None
    ) -> float:
        """A solution's objective. Raises Violation for the first rule that it breaks."""
        if self.has("check"):
            return np.asarray(
                self.call("check", instance, list(solution), settings=settings)
            ).item()
        data = self.build(instance, settings)
        return self.objective(data, Interpreter(self, data).replay(self.encode(data, solution)))

    def notes(self, instance: Instance) -> tuple[str, ...]:
        return tuple(self.call("notes", instance, default=()))

    def names(self, instance: Instance) -> Sequence[str] | None:
        return self.call("names", instance)

    def why_infeasible(self, instance: Instance) -> str | None:
        return self.call("why_infeasible", instance)

    def describe(
        self, instance: Instance, solution: Sequence[int]
    ) -> list[dict[str, object]] | None:
        return self.call("describe", instance, list(solution))

    def picture(self, instance: object, solution: Sequence[int]) -> list[Panel]:
        return panels_of(self.module.picture, instance, solution) if self.has("picture") else []


def _up_to_the_end(actions: list[int]) -> list[int]:
    while actions and actions[-1] == _UNREACHED:
        actions.pop()
    return actions
