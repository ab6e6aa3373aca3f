from itertools import permutations

import numpy as np

from hcp.problems.tardiness import Instance


def random_instance(seed):
    rng = np.random.default_rng(seed)
    count, least = seed % 7 + 1, min(seed % 3, 1)
    duration = rng.integers(least, rng.choice([3, 6, 40]), count)
    weight = rng.integers(least, rng.choice([2, 4, 10]), count)
    return Instance(duration, weight, rng.integers(-1, duration.sum() + 1, count))


def costs(instance):
    """Every order, and what it costs."""
    orders = np.array(list(permutations(range(len(instance.duration)))))
    late = instance.duration[orders].cumsum(axis=1) - instance.due[orders]
    return orders, (instance.weight[orders] * late.clip(0)).sum(axis=1)


def optimum(instance):
    return costs(instance)[1].min()
