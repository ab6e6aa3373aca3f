from functools import cache

import numpy as np

from hcp.problems.mosp import Instance


def random_instance(seed):
    rng = np.random.default_rng(seed)
    shape = seed % 8 + 1, seed % 9 + 1
    return Instance((rng.random(shape) < rng.choice([0.2, 0.3, 0.5])).astype(np.int64))


def optimum(instance):
    """Over the orders of the products, of which the model knows nothing."""
    orders = [set(np.flatnonzero(column)) for column in instance.ordered.T]

    def stacks(left, product):
        return sum(product in order or bool(order & left and order - left) for order in orders)

    @cache
    def least(left):
        return min((max(stacks(left, p), least(left - {p})) for p in left), default=0)

    return least(frozenset(range(len(instance.ordered))))
