import numpy as np

from hcp.problems.binpacking import Instance


def random_instance(seed):
    rng = np.random.default_rng(seed)
    capacity = int(rng.choice([1, 6, 12, 30, 100_003]))
    lightest = capacity // 5 if seed % 3 else 0
    heaviest = capacity + 1 if seed % 7 == 0 else capacity * 2 // 3
    return Instance(rng.integers(lightest, heaviest + 1, seed % 8 + 1), capacity)


def optimum(instance):
    """Each item joins any bin so far, or starts one."""
    packings = {()}
    for weight in instance.weight.tolist():
        packings = {
            tuple(sorted([*loads[:at], load + weight, *loads[at + 1 :]]))
            for loads in packings
            for at, load in enumerate([*loads, 0])
            if load + weight <= instance.capacity
        }
    return min(map(len, packings), default=None)
