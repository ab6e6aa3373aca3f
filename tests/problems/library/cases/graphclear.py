from itertools import combinations

import numpy as np

from hcp.problems.graphclear import Instance


def random_instance(seed):
    rng = np.random.default_rng(seed)
    size, most = seed % 7 + 1, rng.choice([2, 5, 10, 10**9])
    upper = np.triu(rng.integers(0, most, (size, size)) * (rng.random((size, size)) < 0.7), 1)
    return Instance(rng.integers(0, most, size), upper + upper.T)


def optimum(instance):
    sweep, block = instance.sweep.tolist(), instance.block.tolist()
    nodes = range(len(sweep))
    least = {frozenset(): 0}

    def robots(clean, node):
        others = sum(block[u][v] for u in clean for v in nodes if v not in clean and v != node)
        return sweep[node] + sum(block[node]) + others

    for count in nodes:
        for clean in map(frozenset, combinations(nodes, count + 1)):
            least[clean] = min(max(least[clean - {v}], robots(clean - {v}, v)) for v in clean)
    return least[frozenset(nodes)]
