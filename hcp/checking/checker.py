"""`hcp.check`: each claim of a model against exhaustive search, from the smallest instance up."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import islice

import numpy as np

from hcp.checking.bounds import check_slices, check_tables, prepared
from hcp.checking.claims import check_claims
from hcp.checking.compiled import check_compiled
from hcp.checking.dominance import Doubts, check_choices, check_merging
from hcp.checking.findings import Findings, Found, Mistake
from hcp.checking.graph import Graph
from hcp.checking.probe import Probe
from hcp.checking.samples import SIZES, Drawn, Sample, given
from hcp.checking.solutions import check_solutions
from hcp.checking.wrapping import Twins
from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.running.watchdog import Watchdog
from hcp.model.search import improves_in_slices
from hcp.model.settings import Settings
from hcp.problems import Problem, load_model

# At an effort of 1. Counted calls of hooks, not seconds, so that a check repeats.
_CALLS_A_GRAPH = 12_000
_CALLS_A_SIZE = 30_000
_SEEDS_A_SIZE = 100
_THOROUGH_A_SIZE = 4  # these also go through `refine` and the compiled code, which cost more
_TIMES_IN_DOUBT = 5  # as many instances, to find one where a doubtful rule loses the optimum
_SIZES_IN_DOUBT = 5
_MOST_EFFORT = 100
# Seconds for one call of a hook, after which it counts as endless.
_PATIENCE_IF_DRAWN, _PATIENCE_IF_GIVEN = 10, 60
_DEAD_START = (
    "is_dead_end holds for an initial state that has solutions. Searches ask it only of children: "
    "if such an instance should be infeasible, let is_valid refuse every action there."
)


def check(
    problem: Problem,
    *instances: object,
    settings: Mapping[str, object] | None = None,
    effort: float = 1.0,
    on_progress: Callable[[str], object] | None = None,
) -> Findings:
    """Look for a model's mistakes, and return the `Findings`. See docs/guides/checking.md.

    It tries small generated instances, and the given `instances`, which are as for `solve`.
    `effort` scales how many instances and states are tried, and `on_progress` is called with a line
    of text as the check goes on. A model that does not load or compile raises `ModelError`.
    """
    if not 0 < effort <= _MOST_EFFORT:
        raise InputError(f"effort must be above 0 and at most {_MOST_EFFORT}, not {effort}")
    model = load_model(problem)
    model.check_settings(settings)
    run = _Run(model, settings, effort, on_progress or (lambda line: None))
    try:
        with model.seeded(0), Watchdog(lambda: run.patience):
            own = given(model, instances, settings)
            with np.errstate(all="ignore"):  # what comes of an infinity or a nan is checked
                if model.has("generate") or not own:
                    run.check_drawn()
                for sample in own:
                    run.check_given(sample)
                run.settle_doubts()
                run.check_compiled()
    except Found as found:
        return run.findings(found)
    return run.findings(None)


class _Run:
    def __init__(
        self, model: Model, settings: Settings, effort: float, tell: Callable[[str], object]
    ) -> None:
        self._model, self._settings, self._effort, self._tell = model, settings, effort, tell
        self._to_compile: list[tuple[Sample, Graph]] = []
        self._twins = Twins(model)
        self._instances = self._states = self._solved = 0
        self._notes = list(model.naming_notes)
        self._doubts = Doubts()
        self._drawn = Counter[int]()  # instances, by size
        self.patience = math.inf
        self._sample: Sample

    def check_drawn(self) -> None:
        self.patience = _PATIENCE_IF_DRAWN * max(1, self._effort)
        drawn = Drawn(self._model, self._settings)
        if not self._model.has("generate"):
            self._notes.append(
                "The model has no generator, so the instances were made up from the fields of "
                "Data. If they are not valid for it, add generate(size, seed) or name your files."
            )
        for size in SIZES:
            self._tell(f"size {size}")
            self._check_size(drawn, size, self._effort)
        if not self._instances:
            advice = "" if self._model.has("generate") else "; add generate, or name some files"
            raise InputError(f"there is no instance to check: {drawn.last_failure}{advice}")

    def check_given(self, sample: Sample) -> None:
        self.patience = _PATIENCE_IF_GIVEN * max(1, self._effort)
        self._tell(sample.name)
        graph = self._check_plain(sample)
        self._check_thoroughly(sample, graph)
        if not graph.root.exact:
            self._notes.append(f"{sample.name} is too large to enumerate; it was checked in part.")

    def settle_doubts(self) -> None:
        """Only small instances can show that a rule in doubt keeps an optimum."""
        if self._doubts.unsettled and self._drawn:
            drawn = Drawn(self._model, self._settings)
            for size in SIZES[:_SIZES_IN_DOUBT]:
                self._check_size(drawn, size, max(self._effort, 1 / _TIMES_IN_DOUBT))
        if unsettled := self._doubts.unsettled:
            self._sample, found = unsettled
            raise found

    def check_compiled(self) -> None:
        self._tell("compiling")
        for sample, graph in self._to_compile:
            self._sample = sample
            check_compiled(graph)

    def findings(self, found: Found | None) -> Findings:
        return Findings(
            mistake=self._mistake(found) if found else None,
            instances=self._instances,
            states=self._states,
            notes=(*self._notes, *(() if found else self._gaps())),
        )

    def _check_size(self, drawn: Drawn, size: int, effort: float) -> None:
        calls, seeds = 0, math.ceil(_SEEDS_A_SIZE * effort)
        samples = enumerate(drawn.of_size(size, seeds * _TIMES_IN_DOUBT))
        for count, sample in islice(samples, self._drawn[size], None):
            graph = self._check_plain(sample)
            calls += graph.probe.calls
            self._drawn[size] += 1
            if count < _THOROUGH_A_SIZE * self._effort:
                self._check_thoroughly(sample, graph)
            times = _TIMES_IN_DOUBT if self._doubts.exist and graph.root.exact else 1
            if calls > _CALLS_A_SIZE * effort * times or count + 1 >= seeds * times:
                break

    def _check_plain(self, sample: Sample) -> Graph:
        self._sample = sample
        budget = _CALLS_A_GRAPH * math.sqrt(self._effort) * (10 if sample.is_given else 1)
        graph = Graph(Probe(self._model, sample.data, self._twins), round(budget))
        self._instances += 1
        self._states += len(graph.nodes)
        self._solved += graph.root.rest < math.inf
        if _DEAD_START not in self._notes and graph.starts_at_dead_end():
            self._notes.append(_DEAD_START)
        check_claims(graph)
        self._doubts.add(sample, graph, check_choices(graph))
        check_merging(graph)
        tables = prepared(graph)
        check_tables(graph, tables)
        check_solutions(graph, sample.instance, tables, self._settings)
        return graph

    def _check_thoroughly(self, sample: Sample, graph: Graph) -> None:
        if self._model.has("refine"):
            check_slices(graph, "refine")
        if improves_in_slices(self._model):
            check_slices(graph, "improve")
        self._to_compile.append((sample, graph))

    def _gaps(self) -> Iterator[str]:
        if self._doubts.note:
            yield self._doubts.note
        if not self._solved:
            yield "No solution was seen on any instance: is_valid may be too strict."
        if not self._model.has("check"):
            yield (
                "The model has no check(instance, solution), so nothing tests that is_valid and "
                "transition state the problem that you mean."
            )

    def _mistake(self, found: Found) -> Mistake:
        sample = self._sample
        try:
            text = "" if sample.is_given else self._model.write(sample.instance)
        except InputError:
            text = repr(sample.data)
        return Mistake(
            part=found.part,
            message=str(found),
            instance=sample.name,
            text=text,
            actions=found.actions,
            state=found.state,
        )
