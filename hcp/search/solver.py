"""One solve of one instance, from its options to its checked result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hcp.errors import InputError, Violation
from hcp.model.definition import Model
from hcp.model.protocols import Data, Instance
from hcp.model.settings import Settings
from hcp.model.stopwatch import one_off
from hcp.search.engine import Engine
from hcp.search.final_check import checked
from hcp.search.guides import Guide, choose_guide
from hcp.search.options import Options, notes_on_unused, with_search
from hcp.search.relaxed.judging import judge_of
from hcp.search.relaxed.meeting import Meeting
from hcp.search.result import Result
from hcp.search.reuse import Reuse
from hcp.search.session import Callback, Clock, Listeners
from hcp.search.supervision import supervised

if TYPE_CHECKING:
    from hcp.search.constraints.lowering import Primitive


def run(
    model: Model,
    instance: Instance,
    options: Options,
    *,
    settings: Settings = None,
    constraints: Sequence[str] = (),
    start: Sequence[int] | None = None,
    on_solution: Callback | None = None,
    on_progress: Callback | None = None,
    guide: Guide | None = None,
    reuse: Reuse | None = None,
    make_engine: Callable[..., Engine] = Engine,
) -> Result:
    constrained, listeners = bool(constraints), Listeners(on_solution, on_progress)
    options = with_search(options, constrained)
    chosen = guide or choose_guide(model, options, constrained)

    def solve() -> Result:
        if start is not None:
            _check_start(model, instance, start, settings)
        clock = Clock(options.time_limit)
        data = model.build(instance, settings)
        lowered = _lower(constraints, model, instance, data) if constrained else None
        engine = make_engine(model, data, chosen, lowered, clock, listeners, reuse)
        judge = judge_of(model, instance, settings)
        if judge and (reason := judge.ask(judge.relaxation.reason, data)):
            result = Meeting(judge, options, engine).run(start, reason)
        else:
            result = engine.search(data, options, start)
        return checked(result, model, instance, settings, constrained)

    result = supervised(solve, model, options)
    return replace(result, notes=(*general_notes(model, options), *result.notes))


def general_notes(model: Model, options: Options) -> tuple[str, ...]:
    """The notes that are the same for every instance."""
    return (*model.naming_notes, *notes_on_unused(options))


def _check_start(
    model: Model, instance: Instance, start: Sequence[int], settings: Settings
) -> None:
    try:
        model.check(instance, start, settings)
    except Violation as violation:
        raise InputError(f"the starting solution is not valid: {violation}") from None


def _lower(texts: Sequence[str], model: Model, instance: Instance, data: Data) -> "list[Primitive]":
    with one_off():
        from hcp.search.constraints import lower

    return lower(texts, model, instance, data)
