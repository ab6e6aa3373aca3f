"""A model's own search in exact numbers, for the gap that its relaxation leaves."""

from dataclasses import replace
from fractions import Fraction

from hcp.search.options import Options
from hcp.search.relaxed.judging import Judge, JudgedSession
from hcp.search.result import Result, StopReason

# Without a limit of the user's, it is given up after this many nodes.
DEFAULT_NODES = 200_000
_NODES_A_POLL = 1024


class Settling:
    """The `search` that `Relaxation.search` is given, once the relaxation is solved."""

    def __init__(
        self, judge: Judge, session: JudgedSession, options: Options, constrained: bool
    ) -> None:
        self.model, self.data = session.kernel.model, session.kernel.data
        self.constrained = constrained
        self.relaxed_solution = self.model.decode(self.data, session.run.actions)
        self._judge, self._session, self._options = judge, session, options
        self._stop_reason: StopReason = "finished"
        self._nodes = self._work = 0

    @property
    def best(self) -> Fraction | None:
        judge = self._judge
        return None if judge.solution is None else judge.sign * Fraction(judge.best)

    def offer(self, solution: list[int]) -> None:
        self._session.offer(self.model.encode(self.data, solution))

    def may_expand(self, work: int) -> bool:
        """Counts a node that takes as long as `work` ordinary ones, if the limits allow it."""
        if self._nodes % _NODES_A_POLL == 0:
            self._session.poll()
        node_limit, time_limit = self._options.node_limit, self._options.time_limit
        if node_limit is not None and self._nodes >= node_limit:
            self._stop_reason = "node_limit"
        elif self._session.clock.left <= 0:
            self._stop_reason = "time_limit"
        elif self._session.is_asked_to_stop:
            self._stop_reason = "stopped"
        elif node_limit is None and time_limit is None and self._work >= DEFAULT_NODES:
            self._stop_reason = "search_limit"
        else:
            self._nodes, self._work = self._nodes + 1, self._work + work
            return True
        return False

    def after(self, relaxed: Result) -> Result:
        """Run it, and bring the result of the relaxation up to date."""
        judge, self._nodes = self._judge, relaxed.nodes
        try:
            if judge.ask(judge.relaxation.search, self):
                judge.floor = judge.best
        except KeyboardInterrupt:
            self._stop_reason = "interrupted"
        found = self._session.progress()
        return replace(
            relaxed,
            objective=found.objective,
            bound=found.bound,
            solution=found.solution,
            nodes=self._nodes,
            seconds=found.seconds,
            stop_reason=self._stop_reason,
        )
