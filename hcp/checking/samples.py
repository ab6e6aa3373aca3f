"""The instances that a model is checked on."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hcp.checking.made_up import make_up
from hcp.errors import InputError, without_secrets
from hcp.model.definition import Model
from hcp.model.protocols import Data, Instance
from hcp.model.settings import Settings

# The last ones are explored only in part; 70 takes a set past its first word.
SIZES = (2, 3, 4, 5, 6, 7, 8, 10, 20, 70)


class Sample(NamedTuple):
    name: str
    instance: Instance
    data: Data
    is_given: bool


def given(model: Model, sources: Sequence[object], settings: Settings) -> list[Sample]:
    """The user's own instances, smallest first."""
    samples = []
    for number, source in enumerate(sources, 1):
        name = str(source) if isinstance(source, str | os.PathLike) else f"instance {number}"
        name, instance = without_secrets(name), model.load(source, settings)
        samples.append(Sample(name, instance, model.build(instance, settings), is_given=True))
    return sorted(samples, key=lambda sample: model.sizes(sample.data))


class Drawn:
    """Instances from the model's generator, or else made up. Either may fail at tiny sizes."""

    def __init__(self, model: Model, settings: Settings) -> None:
        self._model, self._settings = model, settings
        self.last_failure: InputError | None = None

    def of_size(self, size: int, seeds: int) -> Iterator[Sample]:
        for seed in range(1, seeds + 1):
            try:
                instance = self._draw(size, seed)
                data = self._model.build(instance, self._settings)
            except InputError as error:
                self.last_failure = error
            else:
                origin = "generated" if self._model.has("generate") else "made up"
                yield Sample(f"{origin} with size {size}, seed {seed}", instance, data, False)

    def _draw(self, size: int, seed: int) -> Instance:
        if self._model.has("generate"):
            return self._model.generate(size, seed, self._settings)
        return make_up(self._model, size, seed)
