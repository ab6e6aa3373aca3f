"""A worker's side of the exchange, which runs in its search's polls."""

import time
from queue import SimpleQueue

import numpy as np

from hcp import _native
from hcp.model.running.kernel import Kernel
from hcp.parallel.messages import MOST_PREDICTIONS, Account, Orders, Report, Subproblem
from hcp.parallel.roles import Role
from hcp.search.result import Result
from hcp.search.session import Clock, Listeners, Session

POLL_MILLISECONDS = 10
REPORT_SECONDS = 0.1  # when there is nothing urgent; each report costs a millisecond or two


class Link:
    """A report answers the last orders, and so accounts for all that the worker was ever sent."""

    def __init__(self) -> None:
        self.orders: SimpleQueue[Orders] = SimpleQueue()
        self.reports: SimpleQueue[Report | BaseException] = SimpleQueue()
        self._session: Session | None = None
        self._owed: Orders | None = None  # those that have been taken in, and not answered
        self._due, self._hubs_best = 0.0, _native.HOPELESS
        self._last_account: Account | None = None

    def join(self, session: Session) -> None:
        self._session = session

    def poll(self, session: Session) -> None:
        splitter = session.run.splitter
        if splitter and splitter.is_ending:
            self._last_account = _account(splitter, self._owed or self._take_orders(session), [])
            return
        is_dry = splitter is not None and splitter.is_dry
        if self._owed:
            given = splitter.give(self._owed.wanted) if splitter else []
            is_urgent = is_dry or given or session.run.best_key < self._hubs_best
            if is_urgent or time.monotonic() >= self._due:
                self._report(_account(splitter, self._owed, given) if splitter else None, None)
        if not self._owed and (is_dry or not self._due or not self.orders.empty()):
            self._take_orders(session)

    def finish(self, result: Result) -> None:
        """A search that was cut off gives no last account, so the hub keeps to the one before."""
        self._owed = self._owed or self.orders.get()
        self._report(self._last_account, result)
        self._session = None

    def _take_orders(self, session: Session) -> Orders:
        orders = self._owed = self.orders.get()
        self._due, run = time.monotonic() + REPORT_SECONDS, session.run
        if orders.solution is not None:
            before = run.best_key
            session.offer(orders.solution)
            if run.best_key < before:
                self._hubs_best = run.best_key
        if run.splitter:
            run.splitter.receive(orders.pass_number, orders.subproblems)
        if orders.must_stop:
            run.stop()
        return orders

    def _report(self, account: Account | None, result: Result | None) -> None:
        orders, self._owed = self._owed, None
        if not self._session:  # a hook outlasted the time limit before the search began
            self.reports.put(Report(None, "search", _native.UNBOUNDED, 0, None, None, result))
            return
        run, predictions = self._session.run, None
        if orders and not result and isinstance(run.guide, _native.NetworkGuide):
            foreign = np.concatenate([np.empty(0, np.uint32), *orders.predictions])
            predictions = run.guide.trade_predictions(foreign, MOST_PREDICTIONS)
        solution = run.actions if run.best_key < self._hubs_best else None
        self._hubs_best = run.best_key
        bound = _native.HOPELESS if run.is_proved else run.bound_key
        self.reports.put(
            Report(solution, run.finder, bound, run.nodes, account, predictions, result)
        )


def _account(splitter: _native.Splitter, orders: Orders, given: list[Subproblem]) -> Account:
    return Account(orders.pass_number, splitter.held, given, splitter.cut_bound, splitter.has_news)


class LinkedSession(Session):
    def __init__(
        self,
        link: Link,
        role: Role,
        kernel: Kernel,
        run: _native.Run,
        clock: Clock,
        listeners: Listeners,
        improves: bool,
    ) -> None:
        super().__init__(kernel, run, clock, listeners, improves)
        self._link, self.may_break_symmetry = link, role.may_break_symmetry
        self._is_fed = role.kind == "subproblems"
        run.take_part(role.index, role.count, self._is_fed, POLL_MILLISECONDS)
        link.join(self)

    def poll(self) -> None:
        if self.run.splitter or not self._is_fed:  # or else subproblems would have no place to go
            self._link.poll(self)
        super().poll()
