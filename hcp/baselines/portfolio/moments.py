"""A portfolio instance as other solvers want it."""

from typing import NamedTuple

import numpy as np

from hcp.baselines.running.job import Job
from hcp.problems.portfolio.instance import Column, Instance


class Root(NamedTuple):
    """A term of the objective: weight × scale × the root of (offset + the shares bought)."""

    degree: int
    weight: float  # with the sign that the objective gives it
    scale: float  # brings the shares near 1, where solvers' tolerances are meant to work
    shares: np.ndarray
    offset: float

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the largest that the root can be, before scaling."""
        sums = self.offset + np.array(
            [self.shares.clip(max=0).sum(), self.shares.clip(min=0).sum()]
        )
        least, largest = np.sign(sums) * np.abs(sums) ** (1 / self.degree)
        return float(least), float(largest)


class Moments(NamedTuple):
    price: np.ndarray  # whole numbers
    budget: float
    gain: np.ndarray  # the weighted mean
    roots: list[Root]  # those that can change the objective


def is_floored(job: Job) -> bool:
    return job.model.name == "portfolio-discrete"


def terms_of(instance: Instance) -> list[tuple[int, float, Column]]:
    """The degree of each root in the objective, its signed weight, and the figures under it."""
    columns = (instance.mean, instance.variance, instance.skewness, instance.kurtosis)
    terms = enumerate(zip(instance.weights, columns, strict=True), start=1)
    return [(degree, weight if degree % 2 else -weight, each) for degree, (weight, each) in terms]


def floor_margin(column: Column) -> float:
    """Added to a sum, this changes no floor, and keeps a perfect power off the edge between two."""
    return min(10.0**-column.places, 1) / 2


def moments_of(job: Job) -> Moments:
    instance: Instance = job.instance
    (_, mean_weight, mean), *higher = terms_of(instance)
    common = max(int(np.gcd.reduce(instance.price.units)), 1)
    return Moments(
        price=(instance.price.units // common).astype(float),
        budget=float(instance.budget // common),
        gain=mean_weight * mean.units * 10.0**-mean.places,
        roots=[
            _root(degree, weight, column, floor_margin(column) if is_floored(job) else 0)
            for degree, weight, column in higher
            if weight and column.units.any()
        ],
    )


def _root(degree: int, weight: float, column: Column, offset: float) -> Root:
    figures = column.units * 10.0**-column.places
    typical = float(np.abs(figures).mean())
    return Root(degree, weight, typical ** (1 / degree), figures / typical, offset / typical)
