"""One native search of one `Data`. A solve makes one, or several where the data is a relaxation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hcp import _native
from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.protocols import Data
from hcp.model.running.agreement import compare_after_search, compare_with_python
from hcp.model.running.kernel import Kernel
from hcp.model.search import improves_in_slices
from hcp.model.stopwatch import one_off
from hcp.search import memory
from hcp.search.guides import Guide
from hcp.search.keywords import LUBY_SCALE
from hcp.search.options import Options
from hcp.search.refinement import Refinement, SearchView
from hcp.search.result import Result, Status
from hcp.search.reuse import Reuse
from hcp.search.session import Clock, Listeners, Session
from hcp.search.supervision import searching

if TYPE_CHECKING:
    from hcp.search.constraints.lowering import Primitive
    from hcp.search.policy_guide import PolicyGuide

MakeSession = Callable[[Kernel, _native.Run, Clock, Listeners, bool], Session]
Drive = Callable[[Session, Options], None]


def _search_here(session: Session, options: Options) -> None:
    session.run.search(options.search, session)


@dataclass(frozen=True)
class Engine:
    """What the searches of one solve share."""

    model: Model
    data: Data  # the instance's own, which alone `reuse` holds for
    guide: Guide
    constraints: "list[Primitive] | None"
    clock: Clock
    listeners: Listeners
    reuse: Reuse | None
    drive: Drive = _search_here

    def search(
        self,
        data: Data,
        options: Options,
        start: Sequence[int] | None,
        make_session: MakeSession = Session,
        is_listing: bool = False,
    ) -> Result:
        # Listing must reach every solution, so it merges no states, as beside side constraints.
        constrained = is_listing or self.constraints is not None
        kernel = self._kernel(data, options, constrained)
        compare_with_python(kernel)
        with kernel.explaining():
            learned = self._policy_guide(kernel, options)
            scorer = learned.native if learned else self._plain_guide(kernel, options)
            session = self._session(kernel, scorer, options, constrained, make_session)
            interrupted = _run(self.drive, session, options, start)
        result = _conclude(session, interrupted)
        if not interrupted:
            compare_after_search(kernel, result.nodes)
        if learned:
            learned.finish()
        return replace(result, cache_hits=scorer.cache_hits, cache_lookups=scorer.cache_lookups)

    def _kernel(self, data: Data, options: Options, constrained: bool) -> Kernel:
        full, policy = options.pruning == "full", self.guide.policy
        features = False
        if policy:
            with one_off():
                from hcp.search.policy_guide import kernel_features

            features = kernel_features(self.model, policy)
        # Below `full`, the model's bound is computed only for those who ask to be guided by it.
        estimates = options.guide == "bound" or options.beam_rank == "bound"
        estimates |= bool(policy and policy.architecture.view and self.model.has("bound"))
        return Kernel(
            self.model,
            data,
            tables=self.model.call("prepare", data) if full or estimates else None,
            full=full,
            estimates=estimates,
            constrained=constrained,
            rule=self.guide.rule,
            features=features,
        )

    def _policy_guide(self, kernel: Kernel, options: Options) -> "PolicyGuide | None":
        if not self.guide.policy:
            return None
        from hcp.search.policy_guide import PolicyGuide

        reuse = self.reuse if kernel.data is self.data else None
        learned = PolicyGuide(self.guide.policy, kernel, options, reuse)
        self.clock.charge(learned.charged_seconds)
        return learned

    def _plain_guide(self, kernel: Kernel, options: Options) -> _native.Guide:
        if self.guide.name == "random":
            return _native.random_guide(options.seed)
        return (_native.rule_guide if self.guide.rule else _native.bound_guide)(kernel.native)

    def _session(
        self,
        kernel: Kernel,
        scorer: _native.Guide,
        options: Options,
        constrained: bool,
        make_session: MakeSession,
    ) -> Session:
        shares, is_dive = memory.divide(options.memory_limit), options.search == "greedy"
        assisted = options.pruning == "full" and not is_dive
        improves = assisted and not constrained and self.model.has("improve")
        run = _native.Run(
            kernel.native,
            scorer,
            self.constraints or [],
            _with_defaults(options, self.guide),
            merges=options.pruning != "basic" and not is_dive and not constrained,
            memory=shares.search,
            learns=self.guide.learns,
            improves=improves,
        )
        improves_at_once = improves and not improves_in_slices(self.model)
        session = make_session(kernel, run, self.clock, self.listeners, improves_at_once)
        if assisted:
            keeps_all = constrained or not session.may_break_symmetry
            view = SearchView(session, options.seed, keeps_all, shares.tables)
            session.refinement = Refinement(session, view)
        return session


def _with_defaults(options: Options, guide: Guide) -> Options:
    """Make the choices that were left to hcp."""
    guided_rank = "policy" if options.pruning == "basic" and options.search == "beam" else "both"
    chosen = {
        "beam_rank": options.beam_rank or ("bound" if guide.name == "bound" else guided_rank),
        "luby_scale": options.luby_scale or LUBY_SCALE,
        "temperature": options.temperature or guide.temperature,
    }
    return options.model_copy(update=chosen)


def _run(drive: Drive, session: Session, options: Options, start: Sequence[int] | None) -> bool:
    """Whether it was interrupted."""
    kernel = session.kernel
    try:
        with searching(kernel) as supervision:
            session.announce()  # a model without stages is solved already
            if start is not None and not session.offer(kernel.model.encode(kernel.data, start)):
                raise InputError(
                    "the starting solution breaks a side constraint or a rule of the model"
                )
            session.set_deadline()
            drive(session, options)
    finally:
        session.refinement = None  # it points back here, and its tables should go at once
    return supervision.interrupted


def _conclude(session: Session, interrupted: bool) -> Result:
    run, found = session.run, session.progress()
    status: Status = "unknown" if found.solution is None else "feasible"
    if run.is_proved:
        status = "infeasible" if found.solution is None else "optimal"
    full_memo = "the memo reached the memory limit, and the search went on with it as it was"
    return Result(
        status=status,
        objective=found.objective,
        bound=found.bound,
        solution=found.solution,
        nodes=found.nodes,
        seconds=found.seconds,
        stop_reason="interrupted" if interrupted and not run.is_proved else run.reason,
        trace=tuple(session.trace),
        found_by=None if found.solution is None else run.finder,
        work={part: work for part, work in run.works.items() if work},
        notes=(full_memo,) if run.memory_was_full else (),
    )
