"""The work between the search's passes: ever better tables, and ever better tours."""

from collections.abc import Iterator

from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.pruning.annealing import anneal
from hcp.problems.tsptw.pruning.arcs import narrow, serves_all, timely_arcs
from hcp.problems.tsptw.pruning.completions import HOPELESS
from hcp.problems.tsptw.pruning.rounds import Rounds
from hcp.problems.tsptw.pruning.search import Search
from hcp.problems.tsptw.pruning.tables import Tables, simple_tables
from hcp.problems.tsptw.pruning.twins import order_twins

PATIENCE = 5_000_000  # a search that ends within this much work pays for none of it
# Shares are of counted work, which rates a state at a fraction of what a look-up of routes costs.
WARM_UP = 4_000_000  # the relaxation's share grows by one for each such stretch of the search
MOST_SHARES = 20.0
STALLED_SHARES = 1.5
ANNEALING_SHARES = 1.5


def refine(data: Data, tables: Tables, search: Search) -> Iterator[int | None]:
    while search.work < PATIENCE:
        yield None
    reach, arcs = data.reach, timely_arcs(data)
    yield 20 * data.cost.size
    if not search.constrained:
        reach, arcs = order_twins(data, arcs)
        yield 20 * data.cost.size
    arcs = yield from narrow(data, reach, arcs, rounds=5)
    if not serves_all(arcs, len(reach)):
        search.prove(HOPELESS)
        return
    tables = simple_tables(data, reach, arcs)
    search.publish(tables)
    rounds = Rounds(data, reach, arcs, tables, search)
    tours = iter(()) if search.constrained else anneal(data, arcs, search)
    yield from _share(rounds, tours, search)


def _share(rounds: Rounds, tours: Iterator[int], search: Search) -> Iterator[int]:
    """Take turns, each task with so many shares of work to the search's one.

    The engine grants as much work as the search has done, so this yields the search's due.
    """
    due = {rounds.steps: 0.0, tours: 0.0}
    reported = 0
    while due:
        task = min(due, key=due.__getitem__)
        if (work := next(task, None)) is None:
            del due[task]
            continue
        if task is tours:
            shares = ANNEALING_SHARES if len(due) > 1 else 2
        elif rounds.is_gaining:
            shares = min(MOST_SHARES, 1 + search.work / WARM_UP)
        else:
            shares = STALLED_SHARES
        due[task] += work / shares
        yield (owed := int(min(due.values())) - reported)
        reported += owed
