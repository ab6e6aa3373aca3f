"""A model's entries as machine code, for data and tables of given forms."""

import warnings

from numba.core.compiler import CompileResult
from numba.core.errors import NumbaWarning

from hcp.model.compiler import entries, standalone
from hcp.model.compiler.functions import Mode, compile_for_engine
from hcp.model.compiler.semantics import wrapping
from hcp.model.compiler.set_type import NEEDS_WIDTH
from hcp.model.compiler.state_type import StateType
from hcp.model.compiler.view_type import ViewType
from hcp.model.faults import not_compiled
from hcp.model.hooks import EXPANDING_HOOKS
from hcp.model.protocols import Function, Recurrence
from hcp.model.running.packing import TupleForm

_alive: list[CompileResult] = []  # the engine holds bare addresses


def compile_entry(
    model: Recurrence,
    entry: str,
    hooks: tuple[Function | None, ...],
    forms: tuple[TupleForm, TupleForm],
    checks_indices: bool,
    set_width: int | None,
    deciding: tuple[Function, ...],
    key: str,
) -> int | None:
    """The entry's address. A hook that the model lacks is None. `key` covers all the rest.

    `deciding` has all the hooks that an answer depends on, or none if these only order actions.
    A `set_width` of 0 asks for code that serves all sizes. None means that there can be none.
    Without a `set_width`, the sets are too large for any other code, so that is an error.
    """
    has_width, set_width = set_width is not None, set_width or 0
    kinds = entries.Kinds(
        ViewType(forms[0], set_width, writable=False),
        ViewType(forms[1], set_width, writable=True),
        StateType(model.layout, set_width, writable=False),
        StateType(model.layout, set_width, writable=True),
        model.sense,
    )
    function = getattr(entries, entry)(kinds, *(hook or entries.never for hook in hooks))
    try:
        with warnings.catch_warnings(action="ignore", category=NumbaWarning):
            plan = plan_for(model, deciding) if deciding else None
            result = compile_for_engine(
                function, entries.SIGNATURE, Mode(checks_indices, set_width=set_width), plan, key
            )
    except Exception as error:
        if NEEDS_WIDTH in str(error) and has_width and not set_width:
            return None
        raise not_compiled(error, _first_line(model, hooks, str(error))) from None
    _alive.append(result)
    library, symbol = result.library, result.fndesc.llvm_func_name
    if result.metadata is not None and not library.has_dynamic_globals:  # compiled just now
        _, _, (code, _) = library.serialize_using_object_code()
        standalone.save(key, symbol, code)
    return library.get_pointer_to_function(symbol)


def plan_for(model: Recurrence, deciding: tuple[Function, ...]) -> wrapping.Plan:
    return wrapping.plan(deciding, [field.name for field in model.layout.fields if field.prefer])


def _first_line(
    model: Recurrence, hooks: tuple[Function | None, ...], report: str
) -> tuple[str, int]:
    """Where the hook begins that Numba's report quotes a call of."""
    roles = [role for role in EXPANDING_HOOKS if model.has(role) and f"{role}(data" in report]
    quoted = [getattr(model.module, role) for role in roles]
    for hook in [*quoted, *hooks]:
        if code := getattr(getattr(hook, "py_func", hook), "__code__", None):
            return code.co_filename, code.co_firstlineno
    return str(model.path), 1
