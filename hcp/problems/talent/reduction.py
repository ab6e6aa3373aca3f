"""A smaller film with the same optimum, and the data that the recurrence runs on."""

from typing import NamedTuple

import numpy as np

import hcp
from hcp.problems.talent.instance import Instance, validated
from hcp.problems.talent.model import Data


class Reduction(NamedTuple):
    casts: np.ndarray  # a row of flags for each scene
    wage: np.ndarray
    days: np.ndarray
    merged_into: np.ndarray  # for each scene of the file
    sequence: np.ndarray  # the file's scenes, with those of each merging side by side
    working_pay: int  # of the whole film, for the days on which its actors play

    @property
    def wider(self) -> np.ndarray:
        """Whether the column's scene has all of the row's cast, and more."""
        flags = self.casts.astype(np.float32)  # NumPy multiplies floats far faster than flags
        within = flags @ (1 - flags).T == 0
        return within & ~within.T


def reduce(instance: Instance) -> Reduction:
    """Drop the actors whose waiting never costs, and merge scenes of equal casts, repeatedly."""
    plays, wage, days = validated(instance)
    working_pay = int(wage @ plays @ days)
    dearest_first = np.argsort(-wage, kind="stable")
    casts, wage, merged_into = plays[dearest_first].T > 0, wage[dearest_first], np.arange(len(days))
    sequence = np.arange(len(days))
    while True:
        may_wait = (casts.sum(axis=0) > 1) & (wage > 0)
        casts, wage = casts[:, may_wait], wage[may_wait]
        numbers: dict[bytes, int] = {}
        merged = np.array([numbers.setdefault(cast.tobytes(), len(numbers)) for cast in casts])
        if len(numbers) == len(casts):
            return Reduction(casts, wage, days, merged_into, sequence, working_pay)
        casts, merged_into = casts[np.unique(merged, return_index=True)[1]], merged[merged_into]
        sequence = sequence[np.argsort(merged_into[sequence], kind="stable")]
        days = np.bincount(merged, days).astype(np.int64)


def build(instance: Instance) -> Data:
    film = reduce(instance)
    cast, roles, wider = hcp.Sets(film.casts), hcp.Sets(film.casts.T), hcp.Sets(film.wider)
    return Data(
        film.days, film.wage, cast, roles, wider, film.working_pay, film.merged_into, film.sequence
    )


def scenes_for(film: Reduction | Data, order: list[int]) -> list[int]:
    """The file's scenes, for an order of the merged ones."""
    places = np.argsort(order)[film.merged_into[film.sequence]]
    return film.sequence[np.argsort(places, kind="stable")].tolist()
