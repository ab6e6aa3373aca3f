"""One search on a team. Its solutions and bounds go to the caller's own session."""

import math
import threading
import time
from functools import partial

import ray
from ray import cloudpickle

from hcp.cluster.interruption import noting_interrupts
from hcp.model.running.watchdog import GRACE
from hcp.parallel.ledger import Ledger
from hcp.parallel.messages import Compiling, Orders, Report
from hcp.parallel.predictions import Predictions
from hcp.parallel.seating import Seat, Seating
from hcp.parallel.team import Team, fetch
from hcp.search.engine import Engine
from hcp.search.options import Options
from hcp.search.result import Part, Result, StopReason
from hcp.search.session import Session

POLL_SECONDS = 0.1
LAST_WAIT = GRACE + 1  # for the last reports; a worker ends a stuck hook within its grace


class Hub:
    def __init__(self, team: Team, engine: Engine, options: Options) -> None:
        self.results: list[Result] = []  # the workers' own
        self.finder: Part | None = None
        self.stop_reason: StopReason | None = None  # where the session has none of its own
        self._team, self._options, self._constraints = team, options, engine.constraints
        self._new_seating = partial(Seating, team, options, engine.constraints is not None)
        self._seating, self._ledger, self._predictions = (
            self._new_seating(),
            Ledger(),
            Predictions(),
        )
        self._awaited: dict[ray.ObjectRef[Report | Compiling], Seat] = {}
        self._has_lost_beam = False

    def drive(self, session: Session, _: Options) -> None:
        self._session, self._run = session, session.run
        self._task = cloudpickle.dumps((session.kernel.data, self._constraints))
        with noting_interrupts() as interrupted:
            self._search(interrupted)
            self._wind_down()
        if interrupted.is_set():
            raise KeyboardInterrupt

    def _search(self, interrupted: threading.Event) -> None:
        next_poll = time.monotonic() + POLL_SECONDS
        while not (self._session.is_over() or self.stop_reason or interrupted.is_set()):
            if self._has_lost_beam:
                self._wind_down()
                self._seating, self._has_lost_beam = self._new_seating(), False
            if (is_due := time.monotonic() >= next_poll) or not self._seating.seats:
                self.stop_reason = self._seating.fill(self._begin)
            for seat in self._seating.seats:
                if not seat.is_awaited:
                    self._order(seat)
            if is_due:
                next_poll = time.monotonic() + POLL_SECONDS
                self._session.poll()
            if not self.stop_reason:
                self._listen()

    def _wind_down(self) -> None:
        seats, deadline = self._seating.seats, time.monotonic() + LAST_WAIT
        stop_reason = self.stop_reason
        while seats and time.monotonic() < deadline:
            for seat in seats:
                if not seat.is_awaited:
                    self._send(seat, Orders(pass_number=self._ledger.pass_number, must_stop=True))
            self._listen()
        for seat in seats:
            self._team.dismiss(seat.member)
        self._awaited.clear()
        self.stop_reason = stop_reason

    def _begin(self, seat: Seat) -> None:
        left = self._session.clock.left
        limit = max(left, 0) if math.isfinite(left) else None
        seat.member.actor.begin.remote(seat.role, self._task, limit)

    def _order(self, seat: Seat) -> None:
        ledger, run, workers = self._ledger, self._run, len(self._seating.seats)
        is_fed = seat.role.kind == "subproblems"
        leased = ledger.lease(seat, workers) if is_fed else []
        if leased or not seat.is_dry:
            solution = run.actions if run.best_key < seat.best else None
            seat.best, predictions = run.best_key, self._predictions.news_for(seat)
            wanted = ledger.wanted(workers)
            self._send(seat, Orders(solution, ledger.pass_number, leased, wanted, predictions))

    def _send(self, seat: Seat, orders: Orders | None) -> None:
        seat.is_awaited = True
        self._awaited[seat.member.actor.exchange.remote(orders)] = seat

    def _listen(self) -> None:
        awaited = list(self._awaited)
        if not awaited:
            time.sleep(POLL_SECONDS / 2)
        elif ray.wait(awaited, timeout=POLL_SECONDS / 2)[0]:
            for reference in ray.wait(awaited, num_returns=len(awaited), timeout=0)[0]:
                self._hear(self._awaited.pop(reference), fetch(reference))
            self._review_pass()

    def _hear(self, seat: Seat, report: Report | Compiling | None) -> None:
        seat.is_awaited = False
        if report is None:
            self._ledger.take_back(seat)
            self._seating.lose(seat)
            self._has_lost_beam |= seat.role.kind == "beam"
        elif isinstance(report, Compiling):
            if seat is self._seating.seats[0]:
                self._session.clock.charge(-report.seconds)
            self._send(seat, None)
        else:
            self._enter(seat, report)
            if report.result:
                self._end(seat, report.result)

    def _enter(self, seat: Seat, report: Report) -> None:
        run, account = self._run, report.account
        run.count_nodes(report.nodes - seat.nodes)
        seat.nodes, before = report.nodes, run.best_key
        if report.solution is not None and not self._session.offer(report.solution):
            raise RuntimeError("a worker's solution breaks the model as this machine runs it")
        if run.best_key < before:
            self.finder = report.finder
        run.prove_key(report.bound)
        if report.predictions is not None and len(report.predictions):
            self._predictions.add(seat, report.predictions)
        if account:
            seat.is_dry = not account.held
            self._ledger.enter(seat, account)
            is_current = account.pass_number == self._ledger.pass_number
            if account.has_news and is_current and seat is self._seating.seats[0]:
                self._next_pass()

    def _end(self, seat: Seat, result: Result) -> None:
        self.results.append(result)
        self._ledger.take_back(seat)
        self._seating.end(seat, result.stop_reason)
        # Helpers without a cap of their own must not outlast the search that was asked for.
        if seat.role.kind == "beam" and result.stop_reason != "node_limit":
            self.stop_reason = result.stop_reason

    def _review_pass(self) -> None:
        """Where nothing is leased, as beside a beam, the root stays queued and proves nothing."""
        if not self._ledger.is_pass_over:
            self._run.prove_key(self._ledger.bound)
        elif (
            self._options.search == "ilds"
            and self._ledger.pass_number == self._options.max_discrepancies
        ):
            self._run.prove_key(self._ledger.bound)
            self.stop_reason = "search_limit"
        else:
            self._next_pass()

    def _next_pass(self) -> None:
        self._run.prove_key(self._ledger.bound)
        self._ledger.begin_pass()
