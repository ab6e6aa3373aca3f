from functools import cache

import numpy as np

from hcp.problems.talent import Instance


def random_instance(seed):
    rng = np.random.default_rng(seed)
    scenes, actors = seed % 8 + 1, seed % 7 + 1
    plays = (rng.random((actors, scenes)) < rng.choice([0.3, 0.5, 0.7])).astype(np.int64)
    wage, days = (5, 4) if seed % 5 else (10**7, 1000)
    return Instance(plays, rng.integers(0, wage, actors), rng.integers(0, days, scenes))


def optimum(instance):
    """Over all sets of the file's scenes, with no merging and no rules."""
    roles = [set(np.flatnonzero(row)) for row in instance.plays]

    def wages(left, scene):
        paid = [scene in role or bool(role & left and role - left) for role in roles]
        return int(instance.days[scene] * instance.wage[paid].sum())

    @cache
    def least(left):
        return min((wages(left, s) + least(left - {s}) for s in left), default=0)

    return least(frozenset(range(len(instance.days))))
