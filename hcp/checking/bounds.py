"""`bound` and `candidates` against the truth, with the tables of `prepare` and then of `refine`."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from numbers import Real

import numpy as np

from hcp.checking.findings import Found, blaming
from hcp.checking.graph import Graph
from hcp.checking.guarded import Guarded, guard
from hcp.checking.probe import Node
from hcp.checking.solutions import cost_of
from hcp.model.faults import call_hook
from hcp.model.fields.sets import Set
from hcp.model.loading.validation import returns_set
from hcp.model.protocols import Tables

_MOST_SLICES = 40
_MOST_WORK = 10**10
_FLOAT_ALLOWANCE = 1e-9
_FINISHED = object()
_ONLY_CONSTRAINED = (
    ". Only is_dominated or forced rules that solution out, and side constraints switch those off"
)
_Loss = tuple[Node, int | None, str, str]  # a state, its action if only that is lost, hook, message


def prepared(graph: Graph) -> Tables:
    with blaming("prepare"):
        return graph.model.call("prepare", graph.probe.data)


def check_tables(graph: Graph, tables: Tables) -> None:
    for node, action, part, message in _losses(graph.provable, tables, math.inf):
        others = (
            _losses(graph.pruned, tables, math.inf) if graph.provable is not graph.pruned else ()
        )
        if others and not any(loss[0].state == node.state and loss[1] == action for loss in others):
            message += _ONLY_CONSTRAINED
        raise node.fault(part, message)
    if graph.provable is not graph:
        # Local search gets to the other states too. It proves nothing, but a hook must not fail.
        list(_losses(graph, tables, -math.inf))


def _losses(graph: Graph, tables: Tables, to_beat: float) -> Iterator[_Loss]:
    """Where the tables can cut off a solution that is strictly better than `to_beat`."""
    tables = guard(tables, writable=True)
    for node in graph.searched():
        if graph.model.has("bound"):
            bound = bound_of(graph, node, tables)
            overshoots = graph.beats_after(node.so_far, node.rest, _as_cost(graph, bound))
            if overshoots and graph.beats(node.total, to_beat):
                message = f"it is {bound}, which overshoots: this state {graph.outlook(node)}"
                yield node, None, "bound", message
        if graph.model.has("candidates"):
            for action in sorted(node.edges.keys() - candidates_of(graph, node, tables)):
                if graph.beats(total := node.total_by(action), to_beat):
                    solution = [*node.path(), action, *node.edges[action][0].completion()]
                    message = f"it leaves out action {action}, which the solution {solution} takes"
                    yield node, action, "candidates", f"{message} for {graph.reward(total)}"


def _keeps_an_optimum(graph: Graph, losses: list[_Loss]) -> bool:
    lost = {(node, action) for node, action, _, _ in losses}
    rests = {node: node.rest for node in graph.nodes if node.is_final}
    for node in reversed(graph.nodes):
        if not node.is_final and (node, None) not in lost:
            left = [edge for action, edge in node.edges.items() if (node, action) not in lost]
            through = (node.join(cost, rests.get(child, math.inf)) for child, cost in left)
            rests[node] = min(through, default=math.inf)
    root = graph.root
    return not graph.beats_after(root.so_far, root.rest, rests.get(root, math.inf))


def _as_cost(graph: Graph, bound: float) -> float:
    """Beside whole rewards, a float is allowed its rounding error, as in native/cost.hpp."""
    cost = graph.probe.sign * bound
    if isinstance(cost, float) and math.isfinite(cost) and not graph.tolerance:
        return cost - _FLOAT_ALLOWANCE * (1 + abs(cost))
    return cost


def bound_of(graph: Graph, node: Node, tables: Tables) -> float:
    bound = graph.probe.ask(node, "bound", tables, node.lent)
    if not isinstance(bound, Real) or math.isnan(bound):
        raise node.fault("bound", f"it is {bound}, not a number")
    return np.asarray(bound).item()


def candidates_of(graph: Graph, node: Node, tables: Tables) -> set[int]:
    if returns_set(graph.model.module.candidates):
        found = graph.probe.ask(node, "candidates", tables, node.lent)
        if not isinstance(found, Set) or max(found, default=-1) >= graph.probe.plain.actions:
            raise node.fault("candidates", f"it returns {found}, not an hcp.Set of actions")
        return set(found)
    out = np.full(graph.probe.plain.actions, -1, np.int32)
    count = graph.probe.ask(node, "candidates", tables, node.lent, out.view(Guarded))
    if not isinstance(count, int | np.integer) or not 0 <= count <= len(out):
        raise node.fault("candidates", f"it returns {count}, not a count from 0 to {len(out)}")
    listed = out[:count].tolist()
    if len(set(listed) & set(range(len(out)))) < count:
        raise node.fault("candidates", f"it lists {listed}, which are not distinct actions")
    return set(listed)


def check_slices(graph: Graph, hook: str) -> None:
    """From no solution, and from the one that makes it easiest to discard the optimum."""
    worse = [found for found in graph.solutions() if graph.beats(graph.optimum, found[0])]
    runs_constrained = hook == "refine" and graph.probe.takes_constraints()
    for start in (None, min(worse)) if worse else (None,):
        for constrained in (False, True) if runs_constrained else (False,):
            _Search(graph, hook, start, constrained).run()


class _Search:
    """What the hook sees of a search. Its side constraints forbid every solution offered."""

    seed = 0
    memory = 2**28

    def __init__(
        self, graph: Graph, hook: str, start: tuple[float, list[int]] | None, constrained: bool
    ) -> None:
        self._graph, self._hook, self.constrained = graph, hook, constrained
        self._cost = start[0] if start else math.inf
        self.actions: np.ndarray | None = np.array(start[1]) if start else None
        self.work = 10**6
        self._unchecked: Tables = None
        self._fault: Found | None = None  # kept for later, as it must not pass through the hook

    @property
    def best(self) -> float | None:
        return None if self.actions is None else self._graph.reward(self._cost)

    def publish(self, tables: Tables) -> None:
        self._unchecked = tables

    def offer(self, actions: Sequence[int] | np.ndarray) -> bool:
        try:
            cost = cost_of(self._graph, actions, self._hook)
        except Found as fault:
            self._fault = fault
            return False
        if cost < self._cost and not self.constrained:
            self._cost, self.actions = cost, np.array(actions)
        return not self.constrained

    def prove(self, bound: float) -> None:
        graph, root = self._graph, self._graph.root
        if graph.beats(graph.optimum, min(self._cost, _as_cost(graph, bound))):
            best = f"the actions {root.completion()} give {graph.reward(graph.optimum)}"
            message = f"it proves {bound}, which overshoots: {best}"
            self._fault = root.fault(self._hook, self._when() + message)

    def report_gap(self, gap: float) -> None:
        """It only moves the shares of work, so it cannot be wrong."""

    def run(self) -> None:
        graph = self._graph
        with closing(
            graph.model.call(self._hook, graph.probe.data, prepared(graph), self)
        ) as slices:
            for count in range(1, _MOST_SLICES + 1):
                if not self._resume(slices):
                    break
                if count.bit_count() == 1:  # ever more rarely
                    self._check_published()
        self._check_published()

    def _resume(self, slices: Iterator[object]) -> bool:
        """Run a slice, and tell whether more may follow."""
        self.work = min(2 * self.work, _MOST_WORK)
        with blaming(self._hook):
            work = call_hook(next, slices, _FINISHED)
        if self._fault:
            raise self._fault
        if work is _FINISHED:
            return False
        if not isinstance(work, int | np.integer | None):
            raise Found(self._hook, f"it yields {work!r}, not its counted work as an int")
        return True

    def _check_published(self) -> None:
        tables, self._unchecked = self._unchecked, None
        graph = self._graph if self.constrained else self._graph.pruned
        losses = [] if tables is None else list(_losses(graph, tables, self._cost))
        # With no side constraints, tables may break a symmetry.
        if self.constrained or (
            losses and graph.root.exact and not _keeps_an_optimum(graph, losses)
        ):
            for node, _, part, message in losses:
                raise node.fault(part, self._when() + message)

    def _when(self) -> str:
        best = "no solution yet" if self.best is None else f"a best of {self.best}"
        return f"in {self._hook}, with {best}{' and side constraints' * self.constrained}: "
