"""What a run trains on. It travels whole to env runners, which need no file."""

import hashlib
import os
import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.policy.architecture import Architecture
from hcp.policy.inputs import design
from hcp.training.env import DiveEnv
from hcp.training.settings import Settings

# Seeds 1 to 100 are the paper's test sets, and users' own tests tend to lie near them.
FIRST_VALIDATION_SEED = 1_000_000
TRAINING_SEEDS = (2_000_000, 2**31)
ONE_HELD_OUT_IN = 5

Instances = str | os.PathLike | Sequence[Any]


class Example(NamedTuple):
    instance: Any
    settings: dict[str, Any]  # of the problem


@dataclass(frozen=True, eq=False)
class Task:
    model: Model
    settings: Settings
    architecture: Architecture
    pool: tuple[Any, ...] = ()  # the data of the user's instances; empty to generate them

    def __deepcopy__(self, memo: Any) -> "Task":
        return self  # RLlib copies its configuration many times over

    def draw(self, rng: np.random.Generator, steps: int) -> list[Any]:
        """The data of enough instances for their dives to take this many steps."""
        drawn = []
        while steps > 0:
            drawn.append(self._draw_one(rng))
            steps -= self.settings.dives * max(1, self.model.sizes(drawn[-1])[0])
        return drawn

    def _draw_one(self, rng: np.random.Generator) -> Any:
        def any_of(choices: Sequence[Any]) -> Any:
            return choices[int(rng.integers(len(choices)))]

        if self.pool:
            return any_of(self.pool)
        size, settings = any_of(self.settings.size), any_of(self.settings.generators)
        instance = self.model.generate(size, int(rng.integers(*TRAINING_SEEDS)), settings)
        return self.model.build(instance, settings)

    def environment(self, drawn: Sequence[Any]) -> DiveEnv:
        dives = self.settings.dives
        shaped = self.settings.reward == "relative" and self.settings.use_estimate
        return DiveEnv(self.model, drawn, self.architecture, dives, estimates=shaped, copy=False)

    def try_out(self) -> None:
        """Compile all that training runs, so that this takes no budget and errors come early."""
        self.environment(self.draw(np.random.default_rng(0), 1)).reset()

    def bonuses(self, drawn: Sequence[Any]) -> np.ndarray:
        """What the paper pays for each step, so that any solution beats any dead end."""
        if self.settings.reward != "bonus":
            return np.zeros(len(drawn))
        return np.array([1 + abs(self.model.call("worst_total", d, default=0)) for d in drawn])

    def identity(self) -> dict[str, Any]:
        """All that must stay the same for a run to be resumed."""
        pool = hashlib.sha256()
        for data in self.pool:
            pool.update(pickle.dumps(tuple(data)))
        settings = self.settings.model_dump(mode="json", exclude={"minutes", "steps"})
        return {"model": self.model.digest, "instances": pool.hexdigest()[:16], **settings}


def make_task(
    model: Model, settings: Settings, instances: Instances | None = None
) -> tuple[Task, list[Example]]:
    """The task, and the instances that are held out to validate on."""
    pool: tuple[Any, ...] = ()
    if instances is None:
        held_out = _generated(model, settings)
    else:
        own = settings.generators[0]
        examples = [Example(model.load(source, own), own) for source in _sources(instances)]
        held_out, kept = _split(examples, settings.validation_instances)
        pool = tuple(model.build(*example) for example in kept)
    return with_settings(model, settings, pool, held_out), held_out


def with_settings(
    model: Model, settings: Settings, pool: tuple[Any, ...], held_out: Sequence[Example]
) -> Task:
    sample = max((model.build(*example) for example in held_out[:8]), key=model.sizes)
    architecture = design(model, sample, settings, settings.item_features, settings.edge_features)
    return Task(model, settings, architecture, pool)


def _generated(model: Model, settings: Settings) -> list[Example]:
    if not model.has("generate"):
        raise InputError(f"{model.name} has no generator: give past instances with --instances DIR")
    sizes = settings.validation_size or settings.size
    kinds = [(size, own) for own in settings.generators for size in sizes]
    examples = []
    for index in range(settings.validation_instances):
        size, own = kinds[index % len(kinds)]
        examples.append(Example(model.generate(size, FIRST_VALIDATION_SEED + index, own), own))
    return examples


def _sources(instances: Instances) -> Sequence[Any]:
    if not isinstance(instances, str | os.PathLike):
        if not len(instances):
            raise InputError("instances: there are none to train on")
        return instances
    folder = Path(instances)
    try:
        files = sorted(f for f in folder.iterdir() if f.is_file() and not f.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    if not files:
        raise InputError(f"{folder}: there are no instance files in this folder")
    return files


def _split(examples: list[Example], most: int) -> tuple[list[Example], list[Example]]:
    """Those held out and those trained on, alike for every seed. A lone instance is both."""
    count = min(most, max(1, len(examples) // ONE_HELD_OUT_IN))
    shuffled = [examples[index] for index in np.random.default_rng(0).permutation(len(examples))]
    return shuffled[:count], shuffled[count:] or shuffled
