from itertools import combinations

import numpy as np

from hcp.problems.salbp1 import Instance


def random_instance(seed):
    rng = np.random.default_rng(seed)
    count, cycle = seed % 8 + 1, int(rng.choice([1, 6, 12, 30]))
    shortest = cycle // 5 if seed % 3 else 0
    longest = cycle + 1 if seed % 7 == 0 else cycle * 3 // 4
    pairs = np.argwhere(np.triu(rng.random((count, count)) < rng.choice([0.1, 0.3, 0.5]), 1))
    return Instance(
        rng.integers(shortest, longest + 1, count), cycle, rng.permutation(count)[pairs]
    )


def optimum(instance):
    """Station by station, each with any set of tasks."""
    tasks, pairs = range(len(instance.time)), instance.precedences.tolist()
    loads = [
        frozenset(load)
        for size in tasks
        for load in combinations(tasks, size + 1)
        if instance.time[list(load)].sum() <= instance.cycle
    ]
    reached = {frozenset()}
    for stations in tasks:
        grown = {done | load for done in reached for load in loads if not done & load}
        reached = {done for done in grown if all(i in done for i, j in pairs if j in done)}
        if frozenset(tasks) in reached:
            return stations + 1
    return None
