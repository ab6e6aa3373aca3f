"""What is known of an instance while relaxations of it are searched: true solutions and bounds."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from hcp import _native
from hcp.errors import Violation
from hcp.model.definition import Model
from hcp.model.faults import call_hook
from hcp.model.protocols import Instance
from hcp.model.relaxation import Relaxation
from hcp.model.running.kernel import Kernel
from hcp.model.settings import Settings, arguments_for
from hcp.search.result import Progress
from hcp.search.session import Clock, Listeners, Session

# A listing search reports each solution that might beat the best, where others keep the best.
Role = Literal["relaxed", "tightened", "listing"]
Cost = Fraction | float  # an objective, negated when maximising; a float only when infinite

MOST_LISTED_DECISIONS = 400_000


class Judge:
    def __init__(
        self, model: Model, relaxation: Relaxation, instance: Instance, settings: Settings
    ) -> None:
        self.relaxation, self.sign = relaxation, 1 if model.minimise else -1
        self.solution: list[int] | None = None
        self.best: Cost = math.inf
        self.target: Cost = math.inf  # a bound that reaches this proves the best
        self.floor: Cost = -math.inf
        self.trace: list[tuple[float, float]] = []
        self.nodes = 0  # of the searches that have ended
        self.refused_last = False
        self._instance, self._settings = instance, settings

    @property
    def is_proved(self) -> bool:
        return self.floor >= self.target

    def ask(self, function: Callable[..., object] | None, *args: object) -> Any:
        if function is None:
            return None
        return call_hook(function, self._instance, *args, **arguments_for(function, self._settings))

    def consider(self, solution: list[int]) -> bool:
        """Whether it is a true solution, and the best so far."""
        try:
            cost = self.sign * Fraction(self.ask(self.relaxation.value, solution))
        except Violation:
            self.refused_last = True
            return False
        self.refused_last = False
        if cost >= self.best:
            return False
        self.solution, self.best = solution, cost
        self.target = cost - Fraction(self.ask(self.relaxation.tolerance, solution) or 0)
        return True

    def objective(self, cost: Cost, *, is_bound: bool = False) -> float | None:
        """A bound that needs a float stays below every objective that it does not reach."""
        if isinstance(cost, float):
            return None
        if cost.denominator == 1 and (not is_bound or abs(cost) < 2**52):
            return self.sign * int(cost)
        return self.sign * (math.nextafter(cost, -math.inf) if is_bound else float(cost))


def judge_of(model: Model, instance: Instance, settings: Settings) -> Judge | None:
    relaxation = getattr(model.module, "RELAXATION", None)
    if not isinstance(relaxation, Relaxation):
        return None
    return Judge(model, relaxation, instance, settings)


class JudgedSession(Session):
    """Its callbacks hear only of solutions and bounds that hold for the instance itself."""

    def __init__(
        self,
        judge: Judge,
        role: Role,
        kernel: Kernel,
        run: _native.Run,
        clock: Clock,
        listeners: Listeners,
        improves: bool,
    ) -> None:
        super().__init__(kernel, run, clock, listeners, improves)
        self._judge, self._role = judge, role
        self._scale = Fraction(
            np.asarray(kernel.model.call("scale", kernel.data, default=1)).item()
        )
        self._error = Fraction(judge.ask(judge.relaxation.error, kernel.data) or 0)
        self._last: list[int] | None = None
        self._listed = 0
        self._set_cutoff()

    @property
    def has_listed_too_many(self) -> bool:
        return self._listed > MOST_LISTED_DECISIONS

    def announce(self) -> None:
        if self._role != "listing":
            if self.run.best is not None:
                self._consider(self.run.actions)
        elif actions := self.run.actions:
            self._consider(actions)
            self._listed += len(actions)
            if self.has_listed_too_many:
                self.run.stop()

    def offer(self, actions: Sequence[int] | np.ndarray) -> bool:
        """A solution that the relaxation ranks lower may still be the best true one."""
        if is_solution := super().offer(actions):
            self._consider(np.asarray(actions, np.int64).ravel().tolist())
        return is_solution

    def floor(self) -> Cost:
        judge, bound = self._judge, self.run.bound
        if self._role == "tightened" or (bound is None and not self.run.is_proved):
            return judge.floor
        own = math.inf if bound is None else judge.sign * Fraction(bound) / self._scale
        return max(judge.floor, min(own - self._error, judge.best))

    def progress(self) -> Progress:
        judge = self._judge
        return Progress(
            objective=judge.objective(judge.best),
            bound=judge.objective(self.floor(), is_bound=True),
            solution=judge.solution,
            nodes=judge.nodes + self.run.nodes,
            seconds=self.clock.seconds,
        )

    def _consider(self, actions: list[int]) -> None:
        if actions == self._last:
            return
        self._last, judge = actions, self._judge
        if judge.consider(self.kernel.model.decode(self.kernel.data, actions)):
            self._set_cutoff()
            if (objective := judge.objective(judge.best)) is not None:
                judge.trace.append((self.clock.seconds, objective))
            self._tell(self._listeners.on_solution)

    def _set_cutoff(self) -> None:
        if self._role != "listing":
            return
        cutoff = (self._judge.target + self._error) * self._scale
        if self.kernel.native.floating or isinstance(cutoff, float):
            self.run.list_below(self._judge.sign * math.nextafter(cutoff, math.inf))
        else:
            self.run.list_below(self._judge.sign * math.ceil(cutoff))
