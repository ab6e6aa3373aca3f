"""`refine` and `improve` for any size: large and loose instances get methods of their own."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from hcp.model.search import Search
from hcp.problems.tsptw.bound import lagrangian
from hcp.problems.tsptw.bound.labels.completions import HOPELESS
from hcp.problems.tsptw.bound.tables import Tables
from hcp.problems.tsptw.legs import usable_legs
from hcp.problems.tsptw.local_search import annealing
from hcp.problems.tsptw.local_search.kicking import kick_and_mend, roads_of
from hcp.problems.tsptw.model import Data, is_on_time
from hcp.problems.tsptw.obstacles import look_for_obstacle
from hcp.problems.tsptw.spanning.complete import complete_graph
from hcp.problems.tsptw.spanning.held_karp import HeldKarp

FEWEST_STOPS = 25  # the search proves fewer in less time than it takes to load more code
# A window is loose if it lasts so many sums of each stop's quickest leg, or this share of the day.
LOOSE_WINDOW, WHOLE_DAY, MOST_NARROW = 3, 0.9, 0.1
LOOSE_KICKING_SHARE = 4  # for each unit of the annealing's work


def refine(data: Data, tables: Tables, search: Search[int]) -> Iterator[int]:
    search.report_gap(math.inf)
    yield 0  # an easy search ends before this is resumed
    if _is_large(tables) or _is_loose(data):
        times = data.travel, data.open, data.close
        if search.best is None and (yield from look_for_obstacle(*times)):
            search.prove(HOPELESS)
            return
        usable = yield from usable_legs(tables.successors.first, tables.successors.head)
        complete = yield from complete_graph(data.cost, usable, search.best or 2**62)
        if (yield from HeldKarp(complete, search, partial(_offer, data, search)).run()):
            return
        del usable, complete
    yield from lagrangian.refine(data, tables, search)


def improve(data: Data, tables: Tables, search: Search[int]) -> Iterator[int | None]:
    """Only the annealing passes through late tours, so it runs wherever a window can bind."""
    # It knows one window a stop.
    anneal = iter(()) if data.breaks.size else annealing.improve(data, tables, search)
    is_loose = _is_loose(data)
    if not (is_loose or _is_large(tables)):
        yield from anneal
        return
    usable = yield from usable_legs(tables.successors.first, tables.successors.head)
    roads = yield from roads_of(data, usable)
    share, owed = LOOSE_KICKING_SHARE if is_loose else 1, 0
    for work in kick_and_mend(roads, search, partial(_offer, data, search)):
        if work is not None:
            owed += work // share * roads.is_timed
            yield work
        else:
            yield next(anneal, None)
        while owed > 0 and (annealed := next(anneal, None)) is not None:
            owed -= annealed
            yield annealed


def _offer(data: Data, search: Search[int], tour: np.ndarray) -> None:
    if is_on_time(data, tour):
        search.offer(tour)


def _is_large(tables: Tables) -> bool:
    """Whether the ng-route relaxation may have too many arcs."""
    return len(tables.successors.head) > lagrangian.MOST_ARCS


def _is_loose(data: Data) -> bool:
    """Whether few windows are likely to bind."""
    size = len(data.open)
    if size < FEWEST_STOPS:
        return False
    others = ~np.eye(size, dtype=bool)[:, 1:]
    quickest = data.travel[:, 1:].min(axis=1, where=others, initial=2**62)
    shortest = np.sort(quickest)[:-1].sum()  # the last stop of a route may lead to no other
    lengths = data.close - data.open
    is_narrow = lengths < min(LOOSE_WINDOW * float(shortest), WHOLE_DAY * lengths[0])
    return bool(is_narrow.mean() <= MOST_NARROW)
