"""One instance on many Ray workers.

The caller runs an ordinary solve, with its clock, callbacks, relaxations and checker. Only its
searches are made elsewhere.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from hcp.cluster import connect
from hcp.model.protocols import Data
from hcp.parallel.hub import Hub
from hcp.parallel.problem import Problem
from hcp.parallel.team import Team
from hcp.search.engine import Engine, MakeSession
from hcp.search.guides import Guide
from hcp.search.options import Options
from hcp.search.result import Part, Result
from hcp.search.session import Callback, Session

# The caller's own engine only replays solutions.
_PLAIN = {"pruning": "basic", "guide": None, "beam_rank": None, "threads": 1}


def solve_in_parallel(
    problem: Problem,
    options: Options,
    workers: int,
    address: str | None,
    on_solution: Callback | None,
    on_progress: Callback | None,
) -> Result:
    """The time limit holds for all together; node and memory limits are divided among them."""
    if options.search == "greedy":
        result = problem.solve(options, on_solution, on_progress)
        return replace(result, notes=(*result.notes, "a dive uses one worker"))
    problem.rehearse(options)  # refuses bad input before Ray starts, and compiles once for all
    with connect(address, workers * options.threads):
        team = Team(problem, options, workers)
        try:
            team.assemble()
            result = problem.solve(
                options, on_solution, on_progress, partial(TeamEngine, team=team)
            )
        finally:
            team.disband()
    if team.lost and not team.members and result.status == "unknown":
        name = problem.model.path.name
        raise RuntimeError(f"every worker crashed while running {name}, or was lost with its node")
    return replace(result, notes=(*result.notes, *team.notes()))


@dataclass(frozen=True)
class TeamEngine(Engine):
    team: Team = field(kw_only=True)

    def search(
        self,
        data: Data,
        options: Options,
        start: Sequence[int] | None,
        make_session: MakeSession = Session,
        is_listing: bool = False,
    ) -> Result:
        if is_listing:  # it is short, and the judge must see each solution
            return super().search(data, options, start, make_session, is_listing)
        hub = Hub(self.team, self, options)
        own = replace(self, guide=Guide("random"), drive=hub.drive)
        result = Engine.search(own, data, options.model_copy(update=_PLAIN), start, make_session)
        work: Counter[Part] = Counter()
        for each in hub.results:
            work.update(each.work)
        is_hubs = hub.stop_reason and result.stop_reason not in ("finished", "interrupted")
        return replace(
            result,
            stop_reason=hub.stop_reason if hub.stop_reason and is_hubs else result.stop_reason,
            found_by=result.found_by and (hub.finder or result.found_by),
            work=dict(work),
            cache_hits=sum(each.cache_hits for each in hub.results),
            cache_lookups=sum(each.cache_lookups for each in hub.results),
            notes=tuple(dict.fromkeys(note for each in hub.results for note in each.notes)),
        )
