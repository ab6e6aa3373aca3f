"""Random films, in the manner of Garcia de la Banda, Stuckey and Chu."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.talent.instance import MOST_ACTORS, MOST_SCENES, Instance


def generate(size: int, seed: int, *, actors: int = 8) -> Instance:
    """`size` scenes of 1 to 5 days. An actor plays in 2 or more, for 1 to 100 a day."""
    if not 1 <= size <= MOST_SCENES:
        raise InputError(f"the size must be 1 to {MOST_SCENES:,} scenes, not {size:,}")
    if not 1 <= actors <= MOST_ACTORS:
        raise InputError(f"the setting actors must be 1 to {MOST_ACTORS:,}, not {actors:,}")
    rng = np.random.default_rng(seed)
    roles = rng.integers(2, max(size, 3), (actors, 1))
    plays = rng.random((actors, size)).argsort(axis=1) < roles
    return Instance(plays.astype(np.int64), rng.integers(1, 101, actors), rng.integers(1, 6, size))
