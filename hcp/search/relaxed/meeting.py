"""Searches of a model's relaxations, until their bound meets a true solution or cannot."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from hcp.model.protocols import Data
from hcp.search.engine import Engine
from hcp.search.options import Options
from hcp.search.relaxed.judging import Judge, JudgedSession, Role
from hcp.search.relaxed.settling import Settling
from hcp.search.result import Result, Status
from hcp.search.session import Session

MOST_LISTING_NODES = 2_000_000


class Meeting:
    def __init__(self, judge: Judge, options: Options, engine: Engine) -> None:
        self._judge, self._options, self._engine = judge, options, engine
        self._results: list[Result] = []

    def run(self, start: Sequence[int] | None, reason: str) -> Result:
        judge, data = self._judge, self._engine.data
        session = self._search(data, "relaxed", start)
        if not judge.relaxation.search:
            for later, role in self._later_searches(data):
                self._search(later, role, None)
        elif not judge.is_proved and self._results[0].stop_reason == "finished":
            constrained = self._engine.constraints is not None
            settling = Settling(judge, session, self._options, constrained)
            self._results.append(settling.after(self._results[0]))
        last = self._results[-1]
        notes = tuple(dict.fromkeys(note for result in self._results for note in result.notes))
        status: Status = "unknown" if judge.solution is None else "feasible"
        if judge.is_proved:
            status = "infeasible" if judge.solution is None else "optimal"
            last = replace(last, stop_reason="finished")
        elif any(result.stop_reason == "finished" for result in self._results):
            notes += (f"{reason}, and the search could not close the gap that this leaves",)
            if last.stop_reason == "finished":
                last = replace(last, stop_reason="search_limit")
        return replace(
            last,
            status=status,
            trace=tuple(judge.trace),
            cache_hits=sum(result.cache_hits for result in self._results),
            cache_lookups=sum(result.cache_lookups for result in self._results),
            notes=notes,
        )

    @property
    def _goes_on(self) -> bool:
        has_ended_itself = self._results[-1].stop_reason in ("finished", "search_limit")
        return has_ended_itself and not self._judge.is_proved

    def _later_searches(self, data: Data) -> Iterator[tuple[Data, Role]]:
        judge, sharpened_for, has_tightened = self._judge, None, False
        is_complete = self._results[0].stop_reason == "finished"
        while self._goes_on:
            if judge.solution is not sharpened_for:
                sharpened_for = judge.solution
                finer = judge.ask(judge.relaxation.sharpen, data, judge.sign * judge.best)
                if finer is not None:
                    data = finer
                    yield data, "relaxed"
                    is_complete = self._results[-1].stop_reason == "finished"
            elif judge.refused_last and not has_tightened:
                has_tightened = True
                if (tight := judge.ask(judge.relaxation.tighten, data)) is not None:
                    yield tight, "tightened"
            else:
                if is_complete:
                    yield data, "listing"
                return

    def _search(self, data: Data, role: Role, start: Sequence[int] | None) -> JudgedSession:
        judge, options = self._judge, self._options
        left = None if options.node_limit is None else max(0, options.node_limit - judge.nodes)
        is_capped = role == "listing" and (left is None or left > MOST_LISTING_NODES)
        changes = {
            "node_limit": MOST_LISTING_NODES if is_capped else left,
            "search": "bab" if role == "listing" else options.search,
        }
        sessions: list[JudgedSession] = []

        def make_session(*parts: Any) -> Session:
            sessions.append(JudgedSession(judge, role, *parts))
            return sessions[0]

        options = options.model_copy(update=changes)
        result = self._engine.search(data, options, start, make_session, role == "listing")
        judge.floor, judge.nodes = sessions[0].floor(), result.nodes
        if sessions[0].has_listed_too_many or (is_capped and result.stop_reason == "node_limit"):
            result = replace(result, stop_reason="search_limit")
        self._results.append(result)
        return sessions[0]
