"""The work between the search's passes: ever better tables, and ever better tours."""

from collections.abc import Iterator
from dataclasses import dataclass

from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.pruning.annealing import Annealing
from hcp.problems.tsptw.pruning.arcs import narrow, serves_all, timely_arcs
from hcp.problems.tsptw.pruning.completions import HOPELESS
from hcp.problems.tsptw.pruning.rounds import Rounds
from hcp.problems.tsptw.pruning.search import Search
from hcp.problems.tsptw.pruning.tables import Tables, simple_tables
from hcp.problems.tsptw.pruning.twins import order_twins

PATIENCE = 5_000_000  # a search that ends within this much work pays for none of it
WARM_UP = 80_000_000  # the search's work by which the tasks have their full shares
# Work for each unit of the search's, whose count leaves out the look-ups of routes.
BOUNDING_SHARES, ANNEALING_SHARES, LEAST_SHARES = 20.0, 8.0, 1.5


@dataclass(eq=False)
class Task:
    worker: Rounds | Annealing
    shares: float  # while it is gaining
    due: float = 0.0  # the search's work that its own has earned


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
    tasks = [Task(Rounds(data, reach, arcs, tables, search), BOUNDING_SHARES)]
    if not search.constrained:
        tasks.append(Task(Annealing(data, arcs, search), ANNEALING_SHARES))
    yield from _take_turns(tasks, search)


def _take_turns(tasks: list[Task], search: Search) -> Iterator[int]:
    """The engine grants as much work as the search has done, so this yields the search's due."""
    reported = 0
    while tasks:
        task = min(tasks, key=lambda task: task.due)
        yield int(task.due) - reported
        reported = int(task.due)
        if (work := next(task.worker.steps, None)) is None:
            tasks.remove(task)
            continue
        warmth = min(1.0, search.work / WARM_UP)
        task.due += work / (max(LEAST_SHARES, task.shares * warmth * task.worker.is_gaining))
