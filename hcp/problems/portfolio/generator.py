"""The paper's random portfolios."""

import random

import numpy as np

from hcp.problems.portfolio.formats.assets import check_asset_count
from hcp.problems.portfolio.instance import Column, Instance


def generate(size: int, seed: int) -> Instance:
    """`size` assets, and a budget of half their total price."""
    check_asset_count(size, "size")
    rng = random.Random(seed)
    prices = [rng.uniform(0, 100) for _ in range(size)]
    means = [rng.uniform(0, 100) for _ in range(size)]
    moments = [[rng.uniform(0, mean) ** power for mean in means] for power in (2, 3, 4)]
    price, mean, variance, skewness, kurtosis = (
        Column(np.array(figures).astype(np.int64)) for figures in (prices, means, *moments)
    )
    return Instance(int(price.units.sum()) // 2, price, mean, variance, skewness, kurtosis)
