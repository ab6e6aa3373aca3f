"""Random orders, like those of Chu and Stuckey."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.mosp.instance import MOST_CUSTOMERS, MOST_PRODUCTS, Instance


def generate(size: int, seed: int, *, products: int | None = None, buyers: float = 3) -> Instance:
    """`size` customers, by default as many products, and about `buyers` customers a product."""
    products = size if products is None else products
    if not 1 <= size <= MOST_CUSTOMERS:
        raise InputError(f"the size must be 1 to {MOST_CUSTOMERS:,} customers, not {size:,}")
    if not 1 <= products <= MOST_PRODUCTS:
        raise InputError(f"the setting products must be 1 to {MOST_PRODUCTS:,}, not {products:,}")
    if buyers <= 0:
        raise InputError(f"the setting buyers must be above 0, not {buyers}")
    rng = np.random.default_rng(seed)
    ordered = rng.random((products, size)) < buyers / size
    idle = np.flatnonzero(~ordered.any(axis=0))
    ordered[rng.integers(products, size=len(idle)), idle] = True
    unwanted = np.flatnonzero(~ordered.any(axis=1))
    ordered[unwanted, rng.integers(size, size=len(unwanted))] = True
    return Instance(ordered.astype(np.int64))
