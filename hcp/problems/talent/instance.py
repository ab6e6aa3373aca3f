"""A film and its limits, under which no sum of the model overflows."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hcp.model.loading.json_data import from_mapping
from hcp.problems.arrays import length_of, whole_numbers

MOST_SCENES, MOST_ACTORS, MOST_DAYS, MOST_WAGE = 1000, 500, 1000, 10**7


class Instance(NamedTuple):
    plays: np.ndarray  # 0 or 1, with a row for each actor and a column for each scene
    wage: np.ndarray  # of each actor, for a day
    days: np.ndarray  # of each scene


def from_python(source: Mapping[str, object]) -> Instance:
    return validated(from_mapping(source, Instance))


def validated(instance: Instance) -> Instance:
    actors = length_of("the actors", instance.wage, MOST_ACTORS)
    scenes = length_of("the scenes", instance.days, MOST_SCENES)
    return Instance(
        whole_numbers("plays", instance.plays, (actors, scenes), most=1),
        whole_numbers("wage", instance.wage, (actors,), most=MOST_WAGE),
        whole_numbers("days", instance.days, (scenes,), most=MOST_DAYS),
    )
