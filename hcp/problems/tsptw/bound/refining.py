"""The work between the search's passes: ever better tables, and ever better tours."""

from collections.abc import Iterator
from dataclasses import dataclass

from hcp.problems.tsptw.bound.labels.completions import HOPELESS
from hcp.problems.tsptw.bound.lagrangian import Rounds
from hcp.problems.tsptw.bound.search import Search
from hcp.problems.tsptw.bound.tables import Tables
from hcp.problems.tsptw.local_search.annealing import Annealing
from hcp.problems.tsptw.model import Data
from hcp.problems.tsptw.obstacles import has_obstacle

PATIENCE = 5_000_000  # a search that ends within this much work pays for none of it
USUAL_STOPS = 100  # beyond, a state costs that much more than the search counts
WARM_UP = 80_000_000  # the search's work by which the tasks have their full shares
# Work for each unit of the search's, whose count leaves out the look-ups of routes.
BOUNDING_SHARES, ANNEALING_SHARES, LEAST_SHARES = 16.0, 6.0, 1.5


@dataclass(eq=False)
class Task:
    worker: Rounds | Annealing
    shares: float  # while it is gaining
    due: float = 0.0  # the search's work that its own has earned


def refine(data: Data, tables: Tables, search: Search) -> Iterator[int | None]:
    scale = max(1.0, len(data.open) / USUAL_STOPS)
    while scale * search.work < PATIENCE:
        yield None
    if search.best is None and has_obstacle(data.travel, data.open, data.close):
        search.prove(HOPELESS)
        return
    tasks = [Task(Rounds(data, tables, search), BOUNDING_SHARES)]
    if not search.constrained:
        tasks.append(Task(Annealing(data, tables.successors, search), ANNEALING_SHARES))
    yield from _take_turns(tasks, search, scale)


def _take_turns(tasks: list[Task], search: Search, scale: float) -> Iterator[int]:
    """The engine grants as much work as the search has done, so this yields the search's due."""
    reported = 0
    while tasks:
        task = min(tasks, key=lambda task: task.due)
        yield int(task.due) - reported
        reported = int(task.due)
        if (work := next(task.worker.steps, None)) is None:
            tasks.remove(task)
            continue
        warmth = min(1.0, scale * search.work / WARM_UP)
        task.due += work / (
            scale * max(LEAST_SHARES, task.shares * warmth * task.worker.is_gaining)
        )
