"""What a run trains on. It travels whole to env runners, which need no file."""

import hashlib
import os
import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from errno import ENOENT, ENOTDIR
from typing import NamedTuple, TypeVar

import numpy as np

from hcp.errors import InputError, without_secrets
from hcp.model.definition import Model
from hcp.model.protocols import Data, Instance
from hcp.policy.architecture import Architecture
from hcp.policy.inputs import design
from hcp.policy.views.choosing import choose_view
from hcp.storage.location import Location
from hcp.training.blame import blaming
from hcp.training.env import DiveEnv
from hcp.training.settings import Settings

# Seeds 1 to 100 are the paper's test sets, and users' own tests tend to lie near them.
FIRST_VALIDATION_SEED = 1_000_000
TRAINING_SEEDS = (2_000_000, 2**31)
ONE_HELD_OUT_IN = 5
VIEWED_INSTANCES = 6  # that a view is chosen on

_PLACE = str | os.PathLike | Location
Instances = Location | str | os.PathLike | Sequence[object]
Choice = TypeVar("Choice")


class Example(NamedTuple):
    instance: Instance
    settings: dict[str, object]  # of the problem
    name: str = ""  # for errors


class Built(NamedTuple):
    data: Data
    name: str


@dataclass(frozen=True, eq=False)
class Task:
    model: Model
    settings: Settings
    architecture: Architecture
    pool: tuple[Built, ...] = ()  # the user's instances; empty to generate them

    def __deepcopy__(self, memo: object) -> "Task":
        return self  # RLlib copies its configuration many times over

    def draw(self, rng: np.random.Generator, steps: int) -> list[Built]:
        """Enough instances for their dives to take this many steps."""
        drawn = []
        while steps > 0:
            drawn.append(self._draw_one(rng))
            with blaming(drawn[-1].name):
                steps -= self.settings.dives * max(1, self.model.sizes(drawn[-1].data)[0])
        return drawn

    def _draw_one(self, rng: np.random.Generator) -> Built:
        def any_of(choices: Sequence[Choice]) -> Choice:
            return choices[int(rng.integers(len(choices)))]

        if self.pool:
            return any_of(self.pool)
        size, settings = any_of(self.settings.size), any_of(self.settings.generators)
        seed = int(rng.integers(*TRAINING_SEEDS))
        return _built(self.model, _generate(self.model, size, seed, settings))

    def environment(self, drawn: Sequence[Built]) -> DiveEnv:
        data, names = zip(*drawn, strict=True)
        shaped = self.settings.reward == "relative" and self.settings.use_estimate
        return DiveEnv(
            self.model,
            data,
            self.architecture,
            self.settings.dives,
            estimates=shaped,
            copy=False,
            names=names,
        )

    def try_out(self) -> None:
        """Compile all that training runs, so that this takes no budget and errors come early."""
        for each in self.pool or self.draw(np.random.default_rng(0), 1):
            with blaming(each.name if self.pool else ""):
                self.environment([each._replace(name="")]).reset()
                self.bonuses([each])

    def bonuses(self, drawn: Sequence[Built]) -> np.ndarray:
        """What the paper pays for each step, on top of its reward."""
        if self.settings.reward != "bonus":
            return np.zeros(len(drawn))
        worst = [self.model.call("worst_total", each.data, default=0) for each in drawn]
        return 1 + np.abs(np.array(worst, float))

    def identity(self) -> dict[str, object]:
        """All that must stay the same for a run to be resumed."""
        pool = hashlib.sha256()
        for data, _ in self.pool:
            pool.update(pickle.dumps(tuple(data)))
        settings = self.settings.model_dump(mode="json", exclude={"minutes", "steps"})
        return {"model": self.model.digest, "instances": pool.hexdigest()[:16], **settings}


def make_task(
    model: Model, settings: Settings, instances: Instances | None = None
) -> tuple[Task, list[Example]]:
    """The task, and the instances that are held out to validate on."""
    pool: tuple[Built, ...] = ()
    if instances is None:
        held_out = _generated(model, settings)
    else:
        own = settings.generators[0]
        examples = [_load(model, *source, own) for source in enumerate(_sources(instances))]
        held_out, kept = _split(examples, settings.validation_instances)
        pool = tuple(_built(model, example) for example in kept)
    return with_settings(model, settings, pool, held_out), held_out


def with_settings(
    model: Model, settings: Settings, pool: tuple[Built, ...], held_out: Sequence[Example]
) -> Task:
    if settings.view:
        return Task(model, settings, _with_view(model, settings, held_out), pool)
    sample = max((_built(model, example).data for example in held_out[:8]), key=model.sizes)
    architecture = design(model, sample, settings, settings.item_features, settings.edge_features)
    return Task(model, settings, architecture, pool)


def _with_view(model: Model, settings: Settings, held_out: Sequence[Example]) -> Architecture:
    built = [_built(model, example) for example in held_out[:VIEWED_INSTANCES]]
    view = choose_view(model, [each.data for each in built], lambda at: blaming(built[at].name))
    return Architecture(hidden=settings.hidden, layers=settings.layers, view=view)


def _generated(model: Model, settings: Settings) -> list[Example]:
    if not model.has("generate"):
        raise InputError(f"{model.name} has no generator: give past instances with --instances DIR")
    sizes = settings.validation_size or settings.size
    kinds = [(size, own) for own in settings.generators for size in sizes]
    examples = []
    for index in range(settings.validation_instances):
        size, own = kinds[index % len(kinds)]
        examples.append(_generate(model, size, FIRST_VALIDATION_SEED + index, own))
    return examples


def _generate(model: Model, size: int, seed: int, settings: dict[str, object]) -> Example:
    name = f"the generated instance of size {size} and seed {seed}"
    return Example(model.generate(size, seed, settings), settings, name)


def _load(model: Model, index: int, source: object, settings: dict[str, object]) -> Example:
    name = str(source) if isinstance(source, _PLACE) else f"instances[{index}]"
    name = without_secrets(name)
    with blaming(name):
        return Example(model.load(source, settings), settings, name)


def _built(model: Model, example: Example) -> Built:
    with blaming(example.name):
        data = model.build(example.instance, example.settings)
        model.sizes(data)
    return Built(data, example.name)


def _sources(instances: Instances) -> Sequence[object]:
    if not isinstance(instances, _PLACE):
        if not len(instances):
            raise InputError("instances: there are none to train on")
        return instances
    folder = Location.of(instances)
    if not folder.is_folder():
        raise InputError(f"{folder}: {os.strerror(ENOTDIR if folder.exists() else ENOENT)}")
    files = [folder / name for name in folder.glob("*")]
    if not files:
        raise InputError(f"{folder}: there are no instance files in this folder")
    return files


def _split(examples: list[Example], most: int) -> tuple[list[Example], list[Example]]:
    """Those held out and those trained on, alike for every seed. A lone instance is both."""
    count = min(most, max(1, len(examples) // ONE_HELD_OUT_IN))
    shuffled = [examples[index] for index in np.random.default_rng(0).permutation(len(examples))]
    return shuffled[:count], shuffled[count:] or shuffled
