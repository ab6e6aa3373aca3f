"""Small awkward instances, and their answers by enumeration. Nothing here uses a model."""

import math
from fractions import Fraction
from itertools import permutations, product

import numpy as np

from hcp.problems.portfolio import instance as portfolio
from hcp.problems.tsptw import instance as tsptw


def random_tsptw(seed, most_stops=7):
    """No triangle inequality, many zero legs, any depot; some have no tour or no deadlines."""
    rng = np.random.default_rng(seed)
    size, unit = rng.integers(1, most_stops + 1), rng.choice([1, 1, 10**3, 10**11])
    cost = rng.integers(0, 20 * unit, (size, size)) * (
        rng.random((size, size)) < rng.choice([0.6, 1])
    )
    travel = cost + rng.integers(0, 4 * unit, (size, 1)) * rng.integers(2)
    np.fill_diagonal(cost, 0)
    np.fill_diagonal(travel, 0)
    opens = rng.integers(0, 8 * size * unit, size)
    closes = opens + rng.integers(0, rng.choice([15, 40, 90]) * unit, size)
    closes[rng.random(size) < rng.choice([0, 0.2, 1], p=[0.6, 0.3, 0.1])] = tsptw.NO_DEADLINE
    depot = int(rng.integers(size))
    opens[depot], closes[depot] = rng.integers(3), rng.choice([14 * size * unit, tsptw.NO_DEADLINE])
    return tsptw.Instance(cost, travel, opens, closes, places=int(rng.choice([0, 3])), depot=depot)


def all_tours(instance):
    """Each feasible order of the customers, with its cost."""
    cost, travel = instance.cost.tolist(), instance.travel.tolist()
    opens, closes, depot = instance.open.tolist(), instance.close.tolist(), instance.depot
    tours = {}
    for order in permutations(set(range(len(opens))) - {depot}):
        here, time, total = depot, opens[depot], 0
        for stop in (*order, depot):
            time, total = max(time + travel[here][stop], opens[stop]), total + cost[here][stop]
            here = stop
            if time > closes[stop]:
                break
        else:
            tours[order] = total / 10**instance.places
    return tours


def random_portfolio(seed, most_assets=8):
    """With free assets, negative means, skew and weights, decimals, and sums past 32 bits."""
    rng = np.random.default_rng(seed)
    size = rng.integers(1, most_assets + 1)
    places = int(rng.choice([0, 0, 2]))
    top = int(rng.choice([4, 100, 3000]))

    def column(degree, negative):
        units = (rng.uniform(-top * negative, top, size) ** degree).astype(np.int64)
        return portfolio.Column(units * (rng.random(size) < 0.9), places * degree)

    price = rng.integers(0, rng.choice([3, 100, 10**12]), size)
    weights = (1, 5, 5, 5) if rng.random() < 0.4 else rng.integers(-8, 13, 4) / 4
    return portfolio.Instance(
        int(price.sum() * rng.choice([0, 0.3, 0.6, 1.1])),
        portfolio.Column(price, places),
        column(1, rng.choice([0, 0.3])),
        column(2, 0),
        column(3, rng.choice([0, 1])),
        column(4, 0),
        tuple(map(float, weights)),
    )


def portfolio_worth(instance, rows, floored):
    columns = (instance.mean, instance.variance, instance.skewness, instance.kurtosis)
    sums = [Fraction(sum(int(c.units[row]) for row in rows), 10**c.places) for c in columns]
    terms = [float(sums[0])]
    for degree, total in enumerate(sums[1:], start=2):
        root = math.copysign(abs(total) ** (1 / degree), total)
        if floored:
            root = round(root) - (round(root) ** degree > total)
        terms.append(root if degree == 3 else -root)
    return sum(weight * term for weight, term in zip(instance.weights, terms, strict=True))


def all_portfolios(instance, floored):
    """Each affordable choice, as a 0 or 1 a row, with its objective."""
    prices = instance.price.units.tolist()
    return {
        choice: portfolio_worth(instance, np.flatnonzero(choice), floored)
        for choice in product((0, 1), repeat=len(prices))
        if sum(price * bought for price, bought in zip(prices, choice, strict=True))
        <= instance.budget
    }
