"""One search of one instance, from its options to its checked result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hcp import _native
from hcp.errors import InputError, Violation
from hcp.model.definition import Model
from hcp.model.running.agreement import compare_after_search, compare_with_python
from hcp.model.running.kernel import Kernel
from hcp.model.search import improves_in_slices
from hcp.model.settings import Settings
from hcp.model.stopwatch import one_off
from hcp.search import memory
from hcp.search.final_check import checked
from hcp.search.guides import Guide, choose_guide
from hcp.search.options import Options
from hcp.search.refinement import Refinement, SearchView
from hcp.search.relaxed.judging import judge_of
from hcp.search.relaxed.meeting import Meeting
from hcp.search.result import Result, Status
from hcp.search.reuse import Reuse
from hcp.search.session import Callback, Clock, Listeners, Session
from hcp.search.supervision import searching, supervised

if TYPE_CHECKING:
    from hcp.search.policy_guide import PolicyGuide


@supervised
def run(
    model: Model,
    instance: Any,
    options: Options,
    *,
    settings: Settings = None,
    constraints: Sequence[str] = (),
    start: Sequence[int] | None = None,
    on_solution: Callback | None = None,
    on_progress: Callback | None = None,
    inbox: Callable[[], Sequence[int] | None] | None = None,
    guide: Guide | None = None,
    reuse: Reuse | None = None,
) -> Result:
    options = with_search(options, constrained=bool(constraints))
    guide = guide or choose_guide(model, options)
    if start is not None:
        _check_start(model, instance, start, settings)
    clock = Clock(options.time_limit)
    data = model.build(instance, settings)
    lowered = _lower(constraints, model, instance, data)
    listeners = Listeners(on_solution, on_progress, inbox)

    def attempt(
        own: Any,
        options: Options,
        start: Sequence[int] | None,
        make_session: Callable[..., Session] = Session,
        is_listing: bool = False,
    ) -> Result:
        # Listing must reach every solution, so it merges no states, as beside side constraints.
        posted = (lowered or []) if is_listing else lowered
        kernel = _make_kernel(model, own, options, guide, constrained=posted is not None)
        compare_with_python(kernel)
        with kernel.explaining():
            scorer, learned = _make_scorer(kernel, options, guide, reuse if own is data else None)
            clock.charge(learned.charged_seconds if learned else 0)
            session = _make_session(
                kernel, scorer, options, guide, posted, clock, listeners, make_session
            )
            interrupted = _search(session, options, start)
        result = _conclude(session, interrupted)
        if not interrupted:
            compare_after_search(kernel, result.nodes)
        if learned:
            learned.finish()
        return replace(result, cache_hits=scorer.cache_hits, cache_lookups=scorer.cache_lookups)

    judge = judge_of(model, instance, settings)
    if judge and (reason := judge.ask(judge.relaxation.reason, data)):
        result = Meeting(judge, options, attempt, bool(constraints)).run(data, start, reason)
    else:
        result = attempt(data, options, start)
    return checked(result, model, instance, settings, constrained=bool(constraints))


def with_search(options: Options, constrained: bool) -> Options:
    """The options with a search named."""
    if constrained and (options.search == "beam" or (not options.search and options.beam_width)):
        raise InputError("side constraints need a search on Gecode: bab, ilds, rbs or greedy")
    if options.search:
        return options
    return options.model_copy(update={"search": "bab" if constrained else "beam"})


def _check_start(model: Model, instance: Any, start: Sequence[int], settings: Settings) -> None:
    try:
        model.check(instance, start, settings)
    except Violation as violation:
        raise InputError(f"the starting solution is not valid: {violation}") from None


def _lower(constraints: Sequence[str], model: Model, instance: Any, data: Any) -> list[Any] | None:
    if not constraints:
        return None
    with one_off():
        from hcp.search.constraints import lower

    return lower(constraints, model, instance, data)


def _make_kernel(
    model: Model, data: Any, options: Options, guide: Guide, constrained: bool
) -> Kernel:
    full = options.pruning == "full"
    features = False
    if guide.policy:
        with one_off():
            from hcp.search.policy_guide import kernel_features

        features = kernel_features(model, guide.policy)
    # Below `full`, the model's bound is computed only for those who ask to be guided by it.
    estimates = options.guide == "bound" or options.beam_rank == "bound"
    return Kernel(
        model,
        data,
        tables=model.call("prepare", data) if full or estimates else None,
        full=full,
        estimates=estimates,
        constrained=constrained,
        rule=guide.rule,
        features=features,
    )


def _make_scorer(
    kernel: Kernel, options: Options, guide: Guide, reuse: Reuse | None
) -> tuple[_native.Guide, "PolicyGuide | None"]:
    if guide.policy:
        from hcp.search.policy_guide import PolicyGuide

        learned = PolicyGuide(guide.policy, kernel, options, reuse)
        return learned.native, learned
    if guide.name == "random":
        return _native.random_guide(options.seed), None
    return (_native.rule_guide if guide.rule else _native.bound_guide)(kernel.native), None


def _make_session(
    kernel: Kernel,
    scorer: _native.Guide,
    options: Options,
    guide: Guide,
    constraints: list[Any] | None,
    clock: Clock,
    listeners: Listeners,
    make_session: Callable[..., Session],
) -> Session:
    constrained, shares = constraints is not None, memory.divide(options.memory_limit)
    guided_rank = "policy" if options.pruning == "basic" else "both"
    engine = _native.Run(
        kernel.native,
        scorer,
        constraints or [],
        merges=options.pruning != "basic" and options.search != "greedy" and not constrained,
        memory=shares.search,
        seed=options.seed,
        node_limit=options.node_limit,
        beam_width=options.beam_width,
        beam_rank=options.beam_rank or ("bound" if guide.name == "bound" else guided_rank),
        max_discrepancies=options.max_discrepancies,
        max_restarts=options.max_restarts,
        luby_scale=options.luby_scale,
        temperature=options.temperature or guide.temperature,
    )
    assisted = options.pruning == "full" and options.search != "greedy"
    improves = assisted and not constrained and kernel.model.has("improve")
    improves = improves and not improves_in_slices(kernel.model)
    session = make_session(kernel, engine, clock, listeners, improves)
    if assisted:
        view = SearchView(session, options.seed, constrained, shares.tables)
        session.refinement = Refinement(session, view)
    return session


def _search(session: Session, options: Options, start: Sequence[int] | None) -> bool:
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
            session.run.search(options.search or "beam", session)
    finally:
        session.refinement = None  # it points back here, and its tables should go at once
    return supervision.interrupted


def _conclude(session: Session, interrupted: bool) -> Result:
    engine, found = session.run, session.progress()
    status: Status = "unknown" if found.solution is None else "feasible"
    if engine.is_proved:
        status = "infeasible" if found.solution is None else "optimal"
    full_memo = "the memo reached the memory limit, and the search went on with it as it was"
    return Result(
        status=status,
        objective=found.objective,
        bound=found.bound,
        solution=found.solution,
        nodes=found.nodes,
        seconds=found.seconds,
        stop_reason="interrupted" if interrupted and not engine.is_proved else engine.reason,
        trace=tuple(session.trace),
        notes=(full_memo,) if engine.memory_was_full else (),
    )
