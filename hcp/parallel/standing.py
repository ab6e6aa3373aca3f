"""What the workers of a parallel solve know together."""

from dataclasses import replace

from hcp.search.result import Progress, Result, Status, StopReason


class Standing:
    def __init__(self, minimise: bool, workers: int) -> None:
        self.objective: float | None = None
        self.stop_reason: StopReason | None = None  # set when the driver ends the search
        self._sign, self._workers = 1 if minimise else -1, workers
        self._solution: list[int] | None = None
        self._bound: float | None = None
        self._nodes: dict[int, int] = {}
        self._known: dict[int, float | None] = {}  # the objective that each worker has or was sent
        self._results: dict[int, Result] = {}

    @property
    def is_over(self) -> bool:
        return self.stop_reason is not None or self._is_proved

    def hear(self, worker: int, news: Progress | Result) -> None:
        self._nodes[worker] = max(news.nodes, self._nodes.get(worker, 0))
        if self._is_better(news.objective, self.objective):
            self.objective, self._solution = news.objective, news.solution
            self._known[worker] = news.objective
        if self._bound is None or (
            news.bound is not None and self._is_better(self._bound, news.bound)
        ):
            self._bound = news.bound

    def finish(self, worker: int, result: Result) -> None:
        self._results[worker] = result
        self.hear(worker, result)

    def news_for(self, worker: int) -> list[int] | None:
        if self._known.get(worker) == self.objective:
            return None
        self._known[worker] = self.objective
        return self._solution

    def progress(self, seconds: float) -> Progress:
        return Progress(
            objective=self.objective,
            bound=self.objective if self._is_proved else self._bound,
            solution=self._solution,
            nodes=sum(self._nodes.values()),
            seconds=seconds,
        )

    def result(self, model: str = "the model") -> Result:
        results = [self._results[worker] for worker in sorted(self._results)]
        if not results:
            raise RuntimeError(
                f"every worker crashed while running {model}, or was lost with its node"
            )
        # Only a finished worker's solution has met the checker.
        solved = [result for result in results if result.objective is not None]
        best = min(solved, key=lambda r: self._sign * (r.objective or 0), default=results[0])
        is_proved = self._is_proved and best.objective == self.objective
        notes = [note for result in (results[0], best) for note in result.notes]
        if len(results) < self._workers:
            notes.append(f"only {len(results)} of {self._workers} workers started and finished")
        unproved: Status = "feasible" if solved else "unknown"
        return replace(
            best,
            status=("optimal" if solved else "infeasible") if is_proved else unproved,
            bound=best.objective if is_proved else self._bound,
            stop_reason="finished" if is_proved else self.stop_reason or results[0].stop_reason,
            nodes=sum(self._nodes.values()),
            seconds=max(result.seconds for result in results),
            trace=self._trace(results),
            cache_hits=sum(result.cache_hits for result in results),
            cache_lookups=sum(result.cache_lookups for result in results),
            notes=tuple(dict.fromkeys(notes)),
        )

    @property
    def _is_proved(self) -> bool:
        """By one worker, or by one's bound meeting another's solution."""
        if any(result.status in ("optimal", "infeasible") for result in self._results.values()):
            return True
        known = self.objective is not None and self._bound is not None
        return known and not self._is_better(self._bound, self.objective)

    def _is_better(self, value: float | None, other: float | None) -> bool:
        return value is not None and (other is None or self._sign * value < self._sign * other)

    def _trace(self, results: list[Result]) -> tuple[tuple[float, float], ...]:
        trace: list[tuple[float, float]] = []
        for seconds, objective in sorted(point for result in results for point in result.trace):
            if self._is_better(objective, trace[-1][1] if trace else None):
                trace.append((seconds, objective))
        return tuple(trace)
