import numpy as np

from hcp.problems.mpdtsp import Instance
from tests.problems.library.cases.sop import paths, random_costs, random_path


def random_instance(seed):
    rng = np.random.default_rng(seed)
    path = random_path(rng)
    demand = np.zeros((len(path), rng.integers(0, 7)), np.int64)
    for column in demand.T:
        pickup, delivery = path[np.sort(rng.choice(len(path), 2, replace=False))]
        column[pickup] = rng.integers(0, 5)
        column[delivery] = -column[pickup]
    peak = demand.sum(axis=1)[path].cumsum().max()
    return Instance(random_costs(rng, path), max(0, int(peak + rng.integers(-2, 2))), demand)


def optimum(instance):
    def is_carried(path):
        aboard = instance.demand[list(path)].cumsum(axis=0)
        return (aboard >= 0).all() and aboard.sum(axis=1).max() <= instance.capacity

    totals = (total for path, total in paths(instance.cost.tolist()) if is_carried(path))
    return min(totals, default=None)
