from itertools import pairwise, permutations

import numpy as np

from hcp.problems.sop import Instance


def random_costs(rng, path):
    """Nodes of one kind have equal costs, so that many are twins. Precedences are not closed."""
    size, position = len(path), np.argsort(path)
    kind = rng.integers(0, size, size) if rng.random() < 0.5 else np.arange(size)
    cost = rng.integers(0, rng.choice([2, 10, 1000]), (size, size))[np.ix_(kind, kind)]
    cost[(position[:, None] > position) & (rng.random((size, size)) < rng.choice([0, 0.2]))] = -1
    np.fill_diagonal(cost, 0)
    return cost


def random_path(rng):
    size = int(rng.integers(2, 9))
    return np.array([0, *rng.permutation(size - 2) + 1, size - 1])


def random_instance(seed):
    rng = np.random.default_rng(seed)
    return Instance(random_costs(rng, random_path(rng)))


def paths(cost):
    for middle in permutations(range(1, len(cost) - 1)):
        path = (0, *middle, len(cost) - 1)
        if all(cost[node][later] >= 0 for at, node in enumerate(path) for later in path[at:]):
            yield path, sum(cost[a][b] for a, b in pairwise(path))


def optimum(instance):
    return min(total for _, total in paths(instance.cost.tolist()))
