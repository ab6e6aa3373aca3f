from itertools import product

import numpy as np

from hcp.problems.mdkp import Instance


def random_instance(seed):
    rng = np.random.default_rng(seed)
    items, dimensions, most = seed % 10 + 1, seed % 4 + 1, rng.choice([3, 20, 10**6])
    weight = rng.integers(0, most, (dimensions, items)) * (rng.random((dimensions, items)) < 0.8)
    capacity = (weight.sum(axis=1) * rng.uniform(0, 1.1, dimensions)).astype(np.int64)
    return Instance(rng.integers(0, most, items), weight, capacity, int(seed % 5 == 0))


def optimum(instance):
    choices = np.array(list(product([0, 1], repeat=len(instance.profit))))
    fit = (choices @ instance.weight.T <= instance.capacity).all(axis=1)
    return (choices[fit] @ instance.profit).max() / 10**instance.places
