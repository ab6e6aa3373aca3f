"""The Ray actor of a parallel solve."""

import pickle
import threading
from contextlib import suppress
from functools import partial
from queue import Empty

import ray

from hcp.cluster.session import usable_cores
from hcp.model.stopwatch import Stopwatch, this_stopwatch
from hcp.parallel.link import Link, LinkedSession
from hcp.parallel.messages import Compiling, Orders, Report
from hcp.parallel.problem import Problem
from hcp.parallel.roles import Host, Role
from hcp.search import memory
from hcp.search.engine import Engine
from hcp.search.options import Options
from hcp.search.result import Result
from hcp.search.session import Clock, Listeners
from hcp.search.supervision import supervised

_WAIT = 0.2


class Searcher:
    """It searches on a thread of its own, and keeps its memo and tables until that search ends."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._link, self._stopwatch = problem, Link(), Stopwatch()

    def rehearse(self, options: Options) -> Host:
        self._problem.rehearse(options)
        return Host(ray.get_runtime_context().get_node_id(), usable_cores(), memory.default_limit())

    def begin(self, role: Role, task: bytes, time_left: float | None) -> None:
        """`task` is the data and the side constraints. Ray would make arrays read-only."""
        self._link = Link()
        options = role.options.model_copy(update={"time_limit": time_left})
        work = partial(self._work, self._link, role, options, task)
        threading.Thread(target=work, daemon=True).start()

    def exchange(self, orders: Orders | None) -> Report | Compiling:
        if orders:
            self._link.orders.put(orders)
        while True:
            with suppress(Empty):
                report = self._link.reports.get(timeout=_WAIT)
                if isinstance(report, BaseException):
                    raise report
                return report
            if self._stopwatch.one_offs:
                return Compiling(_WAIT)

    def _work(self, link: Link, role: Role, options: Options, task: bytes) -> None:
        model, guide = self._problem.model, self._problem.guide
        self._stopwatch = this_stopwatch()

        def search() -> Result:
            data, constraints = pickle.loads(task)
            clock = Clock(options.time_limit)
            engine = Engine(model, data, guide, constraints, clock, Listeners(), None)
            return engine.search(data, options, None, partial(LinkedSession, link, role))

        try:
            link.finish(supervised(search, model, options))
        except BaseException as error:  # the hub is waiting for an answer, whatever it is
            link.reports.put(error)
