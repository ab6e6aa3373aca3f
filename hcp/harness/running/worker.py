"""The actor that does a suite's runs, one at a time."""

import math
import os
import time
import traceback
from collections import defaultdict
from typing import NamedTuple

import ray

from hcp.baselines.running.job import BaselineResult, Crash
from hcp.baselines.running.lateness import within_limit
from hcp.errors import InputError
from hcp.harness.results.machine import Machine, describe_machine, machine_load
from hcp.harness.results.privacy import anonymous
from hcp.harness.results.rows import Fault, Row, fault_columns, result_columns
from hcp.harness.running.sharing import Reusable, SharedWork, Task
from hcp.harness.running.supervision import LONGEST_COMPILATION, Allowance, Supervision
from hcp.harness.suite.methods import Solver
from hcp.model.protocols import Instance
from hcp.model.running.watchdog import STUCK_HOOK, Overdue
from hcp.search.result import Result

BATCH_SECONDS = 0.2
LEAST_GRACE = 20.0  # seconds past a time limit; a quarter of the limit is added
LONGEST_SILENCE = 600.0  # seconds without progress, for a search with no time limit
MEMORY_SLACK = 256e6  # bytes past a memory limit, for libraries; a tenth of the limit is added


class Greeting(NamedTuple):
    node: str
    notice: str  # the path, on that node, that `post_mortem` reads
    machine: Machine


class Outcome(NamedTuple):
    number: int
    columns: Row
    left: Reusable  # for later runs on the instance
    seconds: float  # of the worker's time


class Worker:
    def __init__(self, solvers: dict[tuple[str, str], Solver]) -> None:
        context = ray.get_runtime_context()
        session = os.path.join(context.get_temp_dir(), context.get_session_name())
        notice = os.path.join(session, f"hcp-{context.get_actor_id()}")
        self._greeting = Greeting(context.get_node_id(), notice, describe_machine())
        is_close = any(each.baseline or each.options.memory_limit for each in solvers.values())
        self._supervision = Supervision(notice, is_close)
        self._solvers = solvers
        self._loaded: set[tuple[str, str]] = set()

    def greet(self) -> Greeting:
        return self._greeting

    def run(self, tasks: list[Task], *instances: Instance) -> list[Outcome]:
        """Do the first of these, and as many more as are quick, so that results never wait long."""
        nearby: dict[int, Reusable] = defaultdict(dict)
        outcomes = []
        deadline = time.perf_counter() + 2 * BATCH_SECONDS
        for task in tasks:
            started = time.perf_counter()
            work = SharedWork(task, self._solvers[task.solver], nearby[task.instance])
            columns = self._run(task, instances[task.instance], work)
            outcomes.append(Outcome(task.number, columns, work.left, time.perf_counter() - started))
            if time.perf_counter() > deadline:
                break
        return outcomes

    def _run(self, task: Task, instance: Instance, work: SharedWork) -> Row:
        solver, supervision = self._solvers[task.solver], self._supervision
        on_progress = supervision.renew if solver.options.time_limit is None else None
        started, usage = time.perf_counter(), None
        try:
            if task.solver not in self._loaded:
                supervision.begin(task.number, Allowance(LONGEST_COMPILATION))
                solver.load()
                self._loaded.add(task.solver)
            supervision.begin(task.number, allowance(solver))
            started = time.perf_counter()
            result = solver.solve(instance, task.seed, work, on_progress)
            columns = _columns(within_limit(result, solver.options.time_limit))
            if isinstance(result, BaselineResult):
                usage, columns["unread_lines"] = result.usage, result.unread_lines
        except Crash as crash:
            usage = crash.usage
            columns = fault_columns("crash", anonymous(str(crash)), time.perf_counter() - started)
        except Overdue as overdue:
            columns = fault_columns("hang", _describe(overdue), time.perf_counter() - started)
        except (Exception, SystemExit) as error:
            fault: Fault = "memory_limit" if isinstance(error, MemoryError) else "exception"
            columns = fault_columns(fault, _describe(error), time.perf_counter() - started)
        return columns | supervision.end(usage) | {"shared_hits": work.hits, "load": machine_load()}


def _columns(result: Result) -> Row:
    """A search that got nowhere because a hook never returned has failed, not timed out."""
    stuck = [note for note in result.notes if STUCK_HOOK in note]
    if stuck and result.status == "unknown":
        return fault_columns("hang", anonymous(stuck[0]), result.seconds)
    return result_columns(result)


def _describe(error: BaseException) -> str:
    if isinstance(error, InputError):  # it names the user's own line
        return anonymous(str(error))
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return anonymous(f"{type(error).__name__}: {error} (at {frame.filename}, line {frame.lineno})")


def allowance(solver: Solver) -> Allowance:
    """Solvers keep to their limits themselves; this is where one that does not is ended."""
    limit, grace = solver.options.time_limit, solver.limits.grace
    if limit is not None:
        seconds = limit + (grace or LEAST_GRACE + limit / 4)
    else:
        seconds = grace or (math.inf if solver.baseline else LONGEST_SILENCE)
    return Allowance(seconds, 1.1 * (solver.options.memory_limit or math.inf) + MEMORY_SLACK)
