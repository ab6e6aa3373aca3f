import numpy as np

from hcp.problems import optw


def random_instance(seed):
    """With no service and whole distances, a detour is often quicker than the straight way."""
    rng = np.random.default_rng(seed)
    size, side, horizon = int(rng.integers(1, 9)), rng.choice([3, 8]), rng.integers(0, 40)
    opening = rng.integers(0, horizon + 3, size) * rng.integers(0, 2, size)
    opening[0] = rng.choice([0, 0, min(2, horizon)])
    closing = opening + rng.integers(0, 25, size)
    closing[0] = horizon
    columns = {
        "x": rng.integers(0, 2 * side, size) / 2,
        "y": rng.integers(0, side, size),
        "service": rng.integers(0, rng.choice([1, 5]), size) + (seed % 3 == 0),
        "profit": rng.integers(0, 10, size),
        "open": opening,
        "close": closing,
    }
    return optw.from_python(columns, decimals=int(rng.choice([0, 0, 1, 2])))


def optimum(instance):
    def best(place, time, left):
        arrival = time + instance.service[place] + instance.distance[place]
        totals = [0] if place == 0 or arrival[0] <= instance.close[0] else [-np.inf]
        for node in left:
            if arrival[node] <= instance.close[node]:
                start = max(arrival[node], instance.open[node])
                totals.append(instance.profit[node] + best(node, start, left - {node}))
        return max(totals)

    return int(best(0, instance.open[0], frozenset(range(1, len(instance.profit)))))
